//! Values that a paper states.

use anyhow::Result;

use super::filter::Filter;
use crate::sweep::document::Item;

#[derive(Debug, Clone)]
pub struct Published {
    pub at: Filter,
    /// As printed. One stands for the mean of all that passes the filter; several, one each.
    pub values: Vec<String>,
    /// In a distribution, the shares that the values are about.
    pub quantiles: Vec<f64>,
    pub note: String,
    /// Why ours differs, if it does and that is known.
    pub cause: String,
}

impl Published {
    pub fn read(table: &Item, fields: &[&str], in_distribution: bool) -> Result<Self> {
        // A program's parameter may have had this name before it was a key.
        let has_cause = !fields.contains(&"cause");
        let own =
            [("value", true), ("note", true), ("cause", has_cause), ("quantile", in_distribution)];
        let own: Vec<_> = own.into_iter().filter(|key| key.1).map(|key| key.0).collect();
        let conditions = table.entries()?.iter().filter(|entry| !own.contains(&&*entry.key));
        let at = Filter::read(conditions, &[fields, &own].concat())?;
        let values = table.require("value")?.members().iter().map(|v| v.typed().map(str::to_owned));
        Ok(Self {
            at,
            values: values.collect::<Result<_>>()?,
            quantiles: if in_distribution {
                shares(table.require("quantile")?)?
            } else {
                Vec::new()
            },
            note: table.text_of("note")?,
            cause: if has_cause { table.text_of("cause")? } else { String::new() },
        })
    }
}

fn shares(item: &Item) -> Result<Vec<f64>> {
    let share = |text: String| {
        let share = text.parse().ok().filter(|share| (0.0..=1.0).contains(share));
        share.ok_or_else(|| item.fault(format!("'{text}' is not a share from 0 to 1")))
    };
    item.texts()?.into_iter().map(share).collect()
}
