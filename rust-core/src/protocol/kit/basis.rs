use fec_rs::galois::{div, mul, mul_slice_xor};

/// The code vectors of the mixtures that a node holds of one batch, in reduced echelon form.
///
/// ```
/// use anypath::protocol::kit::Basis;
///
/// let mut basis = Basis::new(2);
/// assert!(basis.insert(&[1, 1]) && !basis.insert(&[7, 7]) && basis.insert(&[0, 1]));
/// // The first packet is the sum of the two mixtures that were kept.
/// assert_eq!(basis.recipe(0), Some(&[1, 1][..]));
/// ```
#[derive(Debug, Clone)]
pub struct Basis {
    /// By leading position: a vector, and then how it is made of those that were kept.
    rows: Vec<Option<Vec<u8>>>,
    rank: usize,
}

impl Basis {
    /// An empty one, for a batch of this many packets.
    pub fn new(size: usize) -> Self {
        Self { rows: vec![None; size], rank: 0 }
    }

    /// The packets in the batch.
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// How many vectors it has kept.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// Whether that is enough to decode the batch.
    pub fn is_full(&self) -> bool {
        self.rank == self.size()
    }

    /// Keeps a vector if it is innovative, and says whether it was. One of another size is not.
    pub fn insert(&mut self, vector: &[u8]) -> bool {
        let size = self.size();
        if vector.len() != size || self.is_full() {
            return false;
        }
        let mut new = vector.to_vec();
        new.resize(2 * size, 0);
        new[size + self.rank] = 1;
        for (lead, row) in self.rows.iter().enumerate() {
            if let Some(row) = row {
                mul_slice_xor(new[lead], row, &mut new);
            }
        }
        let Some(lead) = new[..size].iter().position(|&entry| entry != 0) else { return false };
        let inverse = div(1, new[lead]);
        new.iter_mut().for_each(|entry| *entry = mul(*entry, inverse));
        for row in self.rows.iter_mut().flatten() {
            mul_slice_xor(row[lead], &new, row);
        }
        self.rows[lead] = Some(new);
        self.rank += 1;
        true
    }

    /// Once it is full, the coefficients that make one of the batch's packets of the kept mixtures,
    /// in their order of arrival.
    pub fn recipe(&self, packet: usize) -> Option<&[u8]> {
        Some(&self.rows.get(packet).filter(|_| self.is_full())?.as_ref()?[self.size()..])
    }
}
