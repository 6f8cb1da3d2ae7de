//! Keeps users' text from being taken as anything but text.

use std::borrow::Cow;

/// The text with escapes in place of characters that steer a terminal or that XML forbids.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        c.is_control() || reorders || matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let escape = |c: char| if steers(c) { c.escape_default().to_string() } else { c.to_string() };
    Cow::Owned(text.chars().map(escape).collect())
}

/// A CSV cell that no spreadsheet runs as a formula. The CSV writer adds the quotes.
pub fn csv_cell(text: &str) -> Cow<'_, str> {
    let text = printable(text);
    let is_number = text.parse().is_ok_and(f64::is_finite);
    if text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number {
        Cow::Owned(format!("'{text}"))
    } else {
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_disarmed_and_numbers_are_not() {
        assert_eq!(csv_cell("=1+1"), "'=1+1");
        assert_eq!(csv_cell("-2+A1"), "'-2+A1");
        assert_eq!(csv_cell("-2.5"), "-2.5");
        assert_eq!(csv_cell("Köln"), "Köln");
    }

    #[test]
    fn terminal_escapes_are_shown_and_not_sent() {
        assert_eq!(printable("a\x1b[2J\n"), "a\\u{1b}[2J\\n");
    }
}
