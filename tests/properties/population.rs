//! Random instances, spelled as an export spells them.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::schema::{Definition, SIMPLE, Schema, Type, any_type, pick};

pub struct Population<'a> {
    schema: &'a Schema,
    rng: &'a mut Rng,
    /// Each instance's number, and every entity that it is.
    instances: Vec<(u64, BTreeSet<usize>)>,
    /// Whether to break the schema now and then.
    is_noisy: bool,
}

impl<'a> Population<'a> {
    /// At least one instance of each entity, so that every reference has something to lead to.
    pub fn text(schema: &'a Schema, rng: &'a mut Rng, is_noisy: bool) -> String {
        let count = schema.entities.len();
        let mut number = 0;
        let leaves = (0..count * 3).map(|index| {
            number += rng.u64(1..200);
            (
                number,
                index % count,
                (index >= count * 2).then(|| rng.usize(..count)),
            )
        });
        let leaves: Vec<_> = leaves.collect();
        let entities = |&(number, leaf, other): &(u64, usize, Option<usize>)| {
            (
                number,
                other
                    .into_iter()
                    .chain([leaf])
                    .flat_map(|it| schema.lineage(it))
                    .collect(),
            )
        };
        let mut population = Self {
            schema,
            rng,
            instances: leaves.iter().map(entities).collect(),
            is_noisy,
        };
        let instance = |(index, &(number, leaf, other)): (usize, &(u64, usize, Option<usize>))| {
            format!(
                "#{number}={};",
                population.instance(index, leaf, other.is_some())
            )
        };
        leaves
            .iter()
            .enumerate()
            .map(instance)
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn instance(&mut self, index: usize, leaf: usize, is_complex: bool) -> String {
        let (schema, all) = (self.schema, self.instances[index].1.clone());
        let mut parts: Vec<_> = match is_complex {
            true => all
                .iter()
                .map(|&entity| self.part(&schema.entities[entity].name, &[entity], &all))
                .collect(),
            false => vec![self.part(&schema.entities[leaf].name, &schema.lineage(leaf), &all)],
        };
        if self.slips(10) {
            parts.truncate(if is_complex { parts.len() - 1 } else { 0 });
            parts.push(format!("VENDOR_THING({},{})", self.noise(0), self.noise(0)));
        }
        parts.sort_by_key(|part| part.split('(').next().map(str::to_owned));
        if is_complex {
            format!("({})", parts.concat())
        } else {
            parts.concat()
        }
    }

    fn part(&mut self, name: &str, owners: &[usize], all: &BTreeSet<usize>) -> String {
        let schema = self.schema;
        let mut values = Vec::new();
        for attribute in owners
            .iter()
            .flat_map(|&owner| &schema.entities[owner].attributes)
        {
            values.push(if self.slips(10) {
                self.noise(0)
            } else if all
                .iter()
                .any(|&entity| schema.entities[entity].derived.contains(&attribute.name))
            {
                "*".to_owned()
            } else if attribute.optional && self.rng.u8(..3) == 0 {
                "$".to_owned()
            } else {
                self.value(&attribute.ty, 0)
            });
        }
        if self.slips(12) {
            values.push(self.noise(0));
        } else if self.slips(12) {
            values.pop();
        }
        format!("{}({})", name.to_uppercase(), values.join(","))
    }

    fn value(&mut self, ty: &Type, depth: usize) -> String {
        if self.slips(40) {
            return self.noise(depth + 1);
        }
        match ty {
            Type::Simple(name) => self.simple(name),
            Type::Entity(entity) => {
                let numbers: Vec<_> = self
                    .instances
                    .iter()
                    .filter(|(_, all)| all.contains(entity))
                    .collect();
                format!("#{}", pick(self.rng, &numbers).0)
            }
            Type::List(element) => {
                let length = if depth > 5 { 0 } else { self.rng.usize(..4) };
                format!(
                    "({})",
                    (0..length)
                        .map(|_| self.value(element, depth + 1))
                        .collect::<Vec<_>>()
                        .join(",")
                )
            }
            Type::Sparse(element) => format!(
                "({})",
                [(); 2]
                    .map(|()| if self.rng.bool() {
                        "$".to_owned()
                    } else {
                        self.value(element, depth + 1)
                    })
                    .join(",")
            ),
            Type::Defined(index) => match &self.schema.types[*index].1 {
                Definition::Alias(underlying) => self.value(underlying, depth),
                Definition::Enumeration(items) => {
                    format!(".{}.", pick(self.rng, items).to_uppercase())
                }
                Definition::Select { members, .. } => {
                    let member = pick(self.rng, members);
                    let value = self.value(member, depth + 1);
                    match member {
                        Type::Defined(member)
                            if !matches!(
                                self.schema.types[*member].1,
                                Definition::Select { .. }
                            ) =>
                        {
                            format!("{}({value})", self.schema.types[*member].0.to_uppercase())
                        }
                        _ => value,
                    }
                }
            },
        }
    }

    fn simple(&mut self, name: &str) -> String {
        let spellings: &[&str] = match name {
            "INTEGER" => &["0", "-7", "42", "9223372036854775807", "9007199254740993"],
            "REAL" => &[
                "0.0",
                "-0.0",
                "2.0",
                "0.30000000000000004",
                "1.0E-63",
                "-1.7976931348623157E308",
                "5.0E-324",
            ],
            "NUMBER" => &["3", "2.5"],
            "STRING" => &[
                "''",
                "'it''s'",
                r"'a\\b'",
                r"'\X2\00D8000A0000\X0\'",
                r"'\X4\0001F527\X0\'",
                "'[1]'",
                "'unknown'",
                "'12'",
            ],
            "BOOLEAN" => &[".T.", ".F."],
            "LOGICAL" => &[".T.", ".F.", ".U."],
            _ => &["\"0\"", "\"2F3\""],
        };
        (*pick(self.rng, spellings)).to_owned()
    }

    fn noise(&mut self, depth: usize) -> String {
        match self.rng.u8(..if depth > 5 { 2 } else { 6 }) {
            0 => (*pick(
                self.rng,
                &[
                    "$", "*", "#999999", ".PURPLE.", "-1.#IND", "()", "ODD(1.5)", "ODD(1,2)",
                ],
            ))
            .to_owned(),
            1 => {
                let name = pick(self.rng, &SIMPLE);
                self.simple(name)
            }
            2 => format!("({},{})", self.noise(depth + 1), self.noise(depth + 1)),
            3 => format!(
                "{}({})",
                pick(self.rng, &self.schema.types).0.to_uppercase(),
                self.noise(depth + 1)
            ),
            _ => {
                let ty = any_type(self.rng);
                self.value(&ty, depth + 1)
            }
        }
    }

    fn slips(&mut self, one_in: u8) -> bool {
        self.is_noisy && self.rng.u8(..one_in) == 0
    }
}
