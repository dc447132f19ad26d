//! Holds the JSON Schema of job files against the reader, by asking the reader about every table in the schema.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Map, Value, json};
use sweepkit::Job;

/// Makes a whole job around a value.
type Embedding<'a> = &'a dyn Fn(Value) -> Value;

/// What the reader has against the form of a job, as opposed to its meaning. Only such messages quote a line.
fn objection(job: &Value) -> Option<String> {
    let message = Job::parse(&toml::to_string(job).unwrap(), "job.toml").err()?.message;
    message.contains("\n  | ").then(|| message.lines().next().unwrap().to_owned())
}

/// The names that the reader offers in place of an unknown one.
fn offered(job: &Value) -> BTreeSet<String> {
    objection(job).unwrap().split('`').skip(3).step_by(2).map(String::from).collect()
}

fn names(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().map(|name| name.as_str().unwrap())
}

struct SchemaWalk<'a> {
    root: &'a Value,
    /// The definitions visited so far.
    seen: BTreeSet<&'a str>,
}

impl<'a> SchemaWalk<'a> {
    fn resolved(&self, schema: &'a Value) -> &'a Value {
        schema["$ref"].as_str().map_or(schema, |name| self.root.pointer(&name[1..]).unwrap())
    }

    /// A least value of the right form.
    fn sample(&self, schema: &'a Value) -> Value {
        let schema = self.resolved(schema);
        match schema["type"].as_str().or(schema["type"][0].as_str()) {
            Some("object") => {
                let entry = |key: &str| (key.to_owned(), self.sample(&schema["properties"][key]));
                names(&schema["required"]).map(entry).collect::<Map<_, _>>().into()
            }
            Some("array") => {
                (0..schema["minItems"].as_u64().unwrap_or(0)).map(|_| self.sample(&schema["items"])).collect()
            }
            Some("number") => json!(1.5),
            Some("integer") => json!(1),
            Some("string") => json!("t"),
            Some("boolean") => json!(true),
            _ => schema["enum"].get(0).cloned().unwrap_or_else(|| self.sample(&schema["anyOf"][0])),
        }
    }

    fn check(&mut self, schema: &'a Value, place: Embedding) {
        let (reference, schema) = (schema["$ref"].as_str(), self.resolved(schema));
        let sample = self.sample(schema);
        assert_eq!(objection(&place(sample.clone())), None, "{schema}");
        if reference.is_some_and(|name| !self.seen.insert(name)) {
            return;
        }
        if let Some(choices) = schema["anyOf"].as_array() {
            self.check_choices(choices, place);
        } else if schema["enum"].is_array() {
            self.check_choices(std::slice::from_ref(schema), place);
        } else if schema["additionalProperties"].is_object() {
            self.check(&schema["additionalProperties"], &|value| place(json!({ "1": value })));
        } else if let Value::Object(least) = sample {
            self.check_table(schema, &least, place);
        } else if let Value::Array(least) = sample {
            self.check(&schema["items"], &|item| place(vec![item; least.len().max(1)].into()));
        }
    }

    fn check_choices(&mut self, choices: &'a [Value], place: Embedding) {
        choices.iter().for_each(|choice| assert_eq!(objection(&place(self.sample(choice))), None, "{choice}"));
        let variants = choices.iter().flat_map(|choice| names(&choice["enum"]).chain(names(&choice["required"])));
        let variants: BTreeSet<String> = variants.map(String::from).collect();
        if !variants.is_empty() {
            assert_eq!(offered(&place(json!("unheard-of"))), variants);
        }
    }

    fn check_table(&mut self, schema: &'a Value, least: &Map<String, Value>, place: Embedding) {
        let with = |key: &str, value| place(least.clone().into_iter().chain([(key.to_owned(), value)]).collect());
        let properties = schema["properties"].as_object().unwrap();
        assert_eq!(offered(&with("unheard-of", json!(1))), properties.keys().cloned().collect());
        for key in least.keys() {
            let without = least.clone().into_iter().filter(|(other, _)| other != key).collect();
            assert_eq!(objection(&place(without)), Some(format!("missing field `{key}`")));
        }
        for (key, property) in properties {
            self.check(property, &|value| with(key, value));
        }
    }
}

#[test]
fn the_schema_has_the_keys_and_the_types_that_the_reader_takes() {
    let root: Value = serde_json::from_slice(&fs::read(crate::project_file("docs/job.schema.json")).unwrap()).unwrap();
    let mut walk = SchemaWalk { root: &root, seen: BTreeSet::new() };
    walk.check(&root, &|job| job);
    assert_eq!(walk.seen.len(), root["$defs"].as_object().unwrap().len());
}
