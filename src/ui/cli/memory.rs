//! The limit of the heap, as the user writes it.

use thence_runtime::heap::SMALLEST_MAX_HEAP;

/// Reads a size such as `512M` or `1.5GB`.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let units = ["", "k", "m", "g", "t"];
    let unit = unit.to_lowercase();
    let unit = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(&unit);
    let (Ok(number), Some(power)) =
        (number.trim().parse::<f64>(), units.iter().position(|other| *other == unit))
    else {
        return Err("expected a number with K, M, G or T after it, such as 512M".to_owned());
    };
    match number * 1024f64.powi(power as i32) {
        bytes if bytes >= SMALLEST_MAX_HEAP as f64 => Ok(bytes.min((1u64 << 46) as f64) as usize),
        _ => Err(format!("expected at least {}M", SMALLEST_MAX_HEAP >> 20)),
    }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_take_the_usual_units() {
        for text in ["512M", "512mb", "512 MiB", "0.5G", "524288k", "536870912"] {
            assert_eq!(parse_size(text), Ok(512 << 20), "{text}");
        }
        for text in ["", "M", "12Q", "-1G", "100", "inf", "1e9"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
