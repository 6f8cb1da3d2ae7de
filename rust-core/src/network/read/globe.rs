//! Latitude and longitude as metres.

use crate::network::Position;

/// The WGS 84 ellipsoid.
const EQUATOR_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

/// Degrees, and metres above the ellipsoid.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Fix {
    pub latitude: f64,
    pub longitude: f64,
    pub altitude: f64,
}

impl Fix {
    pub fn is_valid(self) -> bool {
        self.latitude.abs() <= 90.0 && self.longitude.abs() <= 180.0
    }

    /// The unit vectors east, north and up, in axes through the Earth's centre.
    fn axes(self) -> [[f64; 3]; 3] {
        let (sin_lat, cos_lat) = self.latitude.to_radians().sin_cos();
        let (sin_lon, cos_lon) = self.longitude.to_radians().sin_cos();
        [
            [-sin_lon, cos_lon, 0.0],
            [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
            [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
        ]
    }

    fn earth_centred(self) -> [f64; 3] {
        let [_, _, up] = self.axes();
        let normal = EQUATOR_RADIUS / (1.0 - ECCENTRICITY_SQUARED * up[2] * up[2]).sqrt();
        let polar = normal * (1.0 - ECCENTRICITY_SQUARED);
        [0, 1, 2].map(|axis| ([normal, normal, polar][axis] + self.altitude) * up[axis])
    }
}

/// Metres east, north and up from the ground under the first place. This only turns and shifts
/// space, so every straight-line distance is kept, however far the places spread.
pub(super) fn to_metres(fixes: &[Fix]) -> Vec<Position> {
    let Some(&first) = fixes.first() else { return Vec::new() };
    let origin = Fix { altitude: 0.0, ..first };
    let (centre, axes) = (origin.earth_centred(), origin.axes());
    let place = |fix: &Fix| {
        let point = fix.earth_centred();
        let [east, north, up] =
            axes.map(|axis| (0..3).map(|i| axis[i] * (point[i] - centre[i])).sum());
        Position::new(east, north).at_height(up)
    };
    fixes.iter().map(place).collect()
}
