//! `stepdb show`

use anyhow::Result;
use clap::Args;
use stepdb::{Database, Error, Instance, Neighbour, printable};

use crate::input::Input;
use crate::output::{TextFormat, aligned, counted, json_string, note, print};

/// How many neighbours of one entity and attribute are listed, short of `--all`.
const NEIGHBOURS: usize = 10;

/// How many characters of a value are shown, short of `--all`.
const VALUE_LENGTH: usize = 200;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// A number in a file, as '#42', an _id, a GlobalId or a product id
    id: String,
    /// Take ID as a GlobalId or a product id, even if it looks like a number
    #[arg(long)]
    key: bool,
    /// The file that it is in [default: the first that has it]
    #[arg(long, value_name = "NAME")]
    file: Option<String>,
    /// Cut no value or list short
    #[arg(long)]
    all: bool,
    /// How to print it
    #[arg(long, value_enum, default_value_t)]
    format: TextFormat,
}

pub fn run(args: Arguments) -> Result<()> {
    let database = args.input.open()?;
    let instance = find(&database, &args)?;
    let derived = database.derived_attributes(instance.id)?;
    print(match args.format {
        TextFormat::Text => text(&instance, &derived, args.all),
        TextFormat::Json => json(&instance, &derived),
    })
}

/// What looks like a number is tried as one first, since many a product id is all digits.
fn find(database: &Database, args: &Arguments) -> stepdb::Result<Instance> {
    let (id, file) = (args.id.as_str(), args.file.as_deref());
    let by_key = || {
        let ids = database.instances_with_key(id, file)?;
        if ids.len() > 1 {
            let others = Vec::from_iter(ids[1..].iter().take(NEIGHBOURS).map(i64::to_string));
            note(format_args!(
                "{} also names {}; choose with --file, or by _id: {}",
                printable(id),
                counted(ids.len() as u64 - 1, "other instance"),
                others.join(", ")
            ));
        }
        database.instance(ids[0])
    };
    let digits = id.strip_prefix('#');
    let Some(number) = digits.unwrap_or(id).parse().ok().filter(|_| !args.key) else {
        return by_key();
    };
    let by_number = match (digits, file) {
        (None, None) => database.instance(number),
        _ => database.instance_ids(number, file).and_then(|ids| {
            if ids.len() > 1 {
                note(format_args!(
                    "#{number} is also in {}; choose with --file",
                    counted(ids.len() as u64 - 1, "other file")
                ));
            }
            database.instance(ids[0])
        }),
    };
    match by_number {
        Err(error @ Error::NoSuchInstance { .. }) => by_key().map_err(|_| error),
        other => other,
    }
}

fn text(instance: &Instance, derived: &[(String, String)], all: bool) -> String {
    let Instance {
        id,
        step_id,
        entity,
        file,
        ..
    } = instance;
    let line = instance
        .line
        .map(|line| format!(":{line}"))
        .unwrap_or_default();
    let mut text = format!(
        "#{step_id} {}  ({}{line}, _id {id})\n",
        printable(entity),
        printable(file)
    );
    let attribute = |(name, value): &(String, String)| match value
        .char_indices()
        .nth(VALUE_LENGTH)
        .filter(|_| !all)
    {
        Some((end, _)) => vec![name.clone(), format!("{}...", &value[..end])],
        None => vec![name.clone(), value.clone()],
    };
    text += &aligned(instance.attributes.iter().map(attribute).collect());
    if !derived.is_empty() {
        text += "\nDerived\n";
        text += &aligned(derived.iter().map(attribute).collect());
    }
    for (heading, neighbours) in [
        ("Refers to", &instance.refers_to),
        ("Referred to by", &instance.referred_to_by),
    ] {
        if !neighbours.is_empty() {
            text += &format!(
                "\n{heading}\n{}",
                aligned(neighbour_rows(
                    neighbours,
                    if all { usize::MAX } else { NEIGHBOURS }
                ))
            );
        }
    }
    text
}

/// Those with the same attribute and entity stand together, so that a crowd hides no other.
fn neighbour_rows(neighbours: &[Neighbour], most: usize) -> Vec<Vec<String>> {
    let mut groups: Vec<Vec<&Neighbour>> = Vec::new();
    for neighbour in neighbours {
        let is_alike = |other: &Neighbour| {
            other.attribute == neighbour.attribute && other.entity == neighbour.entity
        };
        match groups.iter_mut().find(|group| is_alike(group[0])) {
            Some(group) => group.push(neighbour),
            None => groups.push(vec![neighbour]),
        }
    }
    let mut rows = Vec::new();
    for group in groups {
        let row = |number: String, of: &Neighbour, summary: String| {
            vec![
                of.attribute.clone(),
                number,
                of.entity.clone().unwrap_or_else(|| "(missing)".to_owned()),
                summary,
            ]
        };
        rows.extend(
            group
                .iter()
                .take(most)
                .map(|it| row(format!("#{}", it.step_id), it, it.summary.clone())),
        );
        if group.len() > most {
            rows.push(row(
                "...".to_owned(),
                group[0],
                format!("{} more; see --all", group.len() - most),
            ));
        }
    }
    rows
}

fn json(instance: &Instance, derived: &[(String, String)]) -> String {
    let attribute =
        |(name, value): &(String, String)| format!("{}:{}", json_string(name), json_string(value));
    let neighbour = |it: &Neighbour| {
        let entity = it
            .entity
            .as_deref()
            .map_or_else(|| "null".to_owned(), json_string);
        format!(
            r#"{{"attribute":{},"_id":{},"step_id":{},"entity":{entity}}}"#,
            json_string(&it.attribute),
            it.id,
            it.step_id
        )
    };
    let list =
        |neighbours: &[Neighbour]| Vec::from_iter(neighbours.iter().map(neighbour)).join(",");
    format!(
        "{{\"_id\":{},\"step_id\":{},\"file\":{},\"line\":{},\"entity\":{},\n \"attributes\":{{{}}},\n \"derived\":{{{}}},\n \"refers_to\":[{}],\n \"referred_to_by\":[{}]}}\n",
        instance.id,
        instance.step_id,
        json_string(&instance.file),
        serde_json::Value::from(instance.line),
        json_string(&instance.entity),
        Vec::from_iter(instance.attributes.iter().map(attribute)).join(","),
        Vec::from_iter(derived.iter().map(attribute)).join(","),
        list(&instance.refers_to),
        list(&instance.referred_to_by),
    )
}
