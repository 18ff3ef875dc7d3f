//! TOML into the tree.

use toml::de::{DeTable, DeValue};

use super::{Content, Document, Site, name, too_deep};
use crate::error::{Error, Result};

/// The parser needs some forty times the text's size in memory.
const MAX_BYTES: usize = 64 << 20;

pub fn parse(document: &mut Document<'_>) -> Result<()> {
    if document.text.len() > MAX_BYTES {
        let (file, limit) = (document.file, MAX_BYTES >> 20);
        return Err(Error::input(format!("{file} is larger than the limit for TOML, {limit} MiB"))
            .help("use repeat for a long run, or write the scenario in JSON"));
    }
    let root = DeTable::parse(document.text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        if error.message().contains("recurs") {
            return too_deep().at(document.place(offset));
        }
        Error::input(format!("this is not valid TOML: {}", error.message().trim_end()))
            .at(document.place(offset))
            .note(format!("the line reads {}", name::quoted(document.line_at(offset))))
            .help("compare with `goldcast example`; for an RRC dump, use `goldcast import`")
    })?;
    add(document, Site::default(), DeValue::Table(root.into_inner()))
}

fn add(document: &mut Document<'_>, site: Site<'_>, value: DeValue<'_>) -> Result<()> {
    let content = match &value {
        DeValue::String(text) => Content::Text(text.as_ref().into()),
        DeValue::Boolean(flag) => Content::Bool(*flag),
        DeValue::Integer(digits) => i64::from_str_radix(digits.as_str(), digits.radix())
            .map_or_else(|_| Content::Text(digits.to_string().into()), Content::Integer),
        DeValue::Float(digits) => Content::Float(digits.as_str().parse().unwrap_or(f64::NAN)),
        DeValue::Datetime(date) => Content::Text(date.to_string().into()),
        DeValue::Array(_) => Content::List(Vec::new()),
        DeValue::Table(_) => Content::table(),
    };
    let node = document.add(site, content)?;
    match value {
        DeValue::Array(items) => items.into_iter().try_for_each(|item| {
            add(document, site.inside(node, None, item.span().start), item.into_inner())
        }),
        DeValue::Table(entries) => entries.into_iter().try_for_each(|(key, value)| {
            let site = site.inside(node, Some(key.get_ref()), key.span().start);
            add(document, site, value.into_inner())
        }),
        _ => Ok(()),
    }
}
