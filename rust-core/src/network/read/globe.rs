//! Latitude and longitude as metres.

use crate::network::Position;

/// The WGS 84 ellipsoid.
const EQUATOR_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

/// Latitude and longitude in degrees, and metres above the ellipsoid.
pub(super) type Fix = [f64; 3];

pub(super) fn is_valid(&[latitude, longitude, _]: &Fix) -> bool {
    latitude.abs() <= 90.0 && longitude.abs() <= 180.0
}

/// The place, and its unit vectors east, north and up, in axes through the Earth's centre.
fn earth_centred([latitude, longitude, altitude]: Fix) -> ([f64; 3], [[f64; 3]; 3]) {
    let (sin_lat, cos_lat) = latitude.to_radians().sin_cos();
    let (sin_lon, cos_lon) = longitude.to_radians().sin_cos();
    let east = [-sin_lon, cos_lon, 0.0];
    let north = [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat];
    let up = [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat];
    let normal = EQUATOR_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
    let radii = [normal, normal, normal * (1.0 - ECCENTRICITY_SQUARED)];
    ([0, 1, 2].map(|axis| (radii[axis] + altitude) * up[axis]), [east, north, up])
}

/// Metres east, north and up from the ground under the first place. This only turns and shifts
/// space, so every straight-line distance is kept, however far the places spread.
pub(super) fn to_metres(fixes: &[Fix]) -> Vec<Position> {
    let Some(&[latitude, longitude, _]) = fixes.first() else { return Vec::new() };
    let (centre, axes) = earth_centred([latitude, longitude, 0.0]);
    let place = |&fix| {
        let (point, _) = earth_centred(fix);
        let [east, north, up] =
            axes.map(|axis| (0..3).map(|i| axis[i] * (point[i] - centre[i])).sum());
        Position::new(east, north).at_height(up)
    };
    fixes.iter().map(place).collect()
}
