//! All that is known of a trace besides its numbers, as the JSON that `.npz`, `.mat` and `.sr` files carry.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use crate::trace::{Axis, Domain, Kind, Sensor, Trace};
use crate::wire::tree::Value;

pub(super) struct Info(Json);

impl Info {
    /// One line of ASCII.
    pub(super) fn text(trace: &Trace) -> String {
        let axis = |axis: &Axis| {
            let (start, step) = axis.step().map(|step| (axis.value(0), step)).unzip();
            json!({ "domain": axis.domain.to_string(), "start": start, "step": step, "unit": axis.unit })
        };
        let sensor = |sensor: &Sensor| {
            let mut json = json!({ "location": sensor.location.to_string(), "name": sensor.name, "unit": sensor.unit });
            if sensor.is_ac_coupled {
                json["coupling"] = json!("ac");
            }
            json
        };
        let metadata: BTreeMap<_, _> =
            trace.metadata.iter().filter_map(|(name, fact)| Some((name, json_of(fact)?))).collect();
        let mut info = json!({
            "averages": trace.averages,
            "columns": trace.columns(),
            "date": trace.date.map(|date| date.to_string()),
            "id": trace.id,
            "impedance": trace.level.impedance,
            "kind": trace.kind.to_string(),
            "label": trace.label,
            "metadata": metadata,
            "noise_bandwidth": trace.level.noise_bandwidth,
            "peak": trace.level.peak,
            "pre_trigger": trace.pre_trigger,
            "reference": trace.reference.as_ref().map(sensor),
            "response": trace.response.as_ref().map(sensor),
            "scans": trace.scan_axis.as_ref().map(axis),
            "unit": trace.unit,
            "window": trace.window_name,
            "x": axis(&trace.axis),
        });
        if !trace.title.is_empty() {
            info["title"] = json!(trace.title);
        }
        let variable = |(name, axis): (&str, Axis)| {
            let values: Vec<f64> = (0..trace.scans()).map(|scan| axis.value(scan)).collect();
            json!({ "name": name, "unit": axis.unit, "values": values })
        };
        let variables: Vec<Json> = trace.scan_axis.iter().flat_map(Axis::variables).map(variable).collect();
        if !variables.is_empty() {
            info["scan_variables"] = json!(variables);
        }
        // The text must be the same whether or not `serde_json` keeps the order of keys.
        info.sort_all_objects();
        let mut text = String::new();
        for unit in info.to_string().encode_utf16() {
            if unit < 0x80 { text.push(char::from(unit as u8)) } else { text += &format!("\\u{unit:04x}") }
        }
        text
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        serde_json::from_str(text).ok().filter(|json: &Json| json["id"].is_string() && json["x"].is_object()).map(Self)
    }

    /// The numbers in a point.
    pub(super) fn columns(&self) -> usize {
        self.0["columns"].as_u64().filter(|columns| (1..=64).contains(columns)).unwrap_or(1) as usize
    }

    /// What `x` or `scans` measures, and its unit.
    pub(super) fn axis(&self, key: &str) -> Option<(Domain, String)> {
        Some((self.0[key]["domain"].as_str()?.parse().ok()?, self.0[key]["unit"].as_str()?.to_owned()))
    }

    pub(super) fn even_axis(&self) -> Option<(f64, f64)> {
        self.0["x"]["start"].as_f64().zip(self.0["x"]["step"].as_f64())
    }

    /// Gives a trace all but its x and its kind, which is returned.
    pub(super) fn describe(&self, trace: &mut Trace) -> Option<Kind> {
        let info = &self.0;
        let text = |json: &Json| json.as_str().unwrap_or_default().to_owned();
        let sensor = |json: &Json| {
            let location = json["location"].as_str()?.parse().ok()?;
            let is_ac_coupled = json["coupling"] == "ac";
            Some(Sensor { name: text(&json["name"]), unit: text(&json["unit"]), location, is_ac_coupled })
        };
        trace.id = text(&info["id"]);
        trace.label = text(&info["label"]);
        trace.title = text(&info["title"]);
        trace.unit = text(&info["unit"]);
        trace.response = sensor(&info["response"]);
        trace.reference = sensor(&info["reference"]);
        trace.date = text(&info["date"]).parse().ok();
        trace.pre_trigger = info["pre_trigger"].as_u64().and_then(|point| point.try_into().ok());
        trace.averages = info["averages"].as_u64().and_then(|count| count.try_into().ok());
        trace.window_name = info["window"].as_str().map(str::to_owned);
        trace.level.impedance = info["impedance"].as_f64();
        trace.level.noise_bandwidth = info["noise_bandwidth"].as_f64();
        trace.level.peak = info["peak"].as_bool();
        let facts = info["metadata"].as_object().into_iter().flatten();
        trace.metadata = facts.filter_map(|(name, json)| Some((name.clone(), fact_of(json)?))).collect();
        if let Some((axis, (domain, unit))) = trace.scan_axis.as_mut().zip(self.axis("scans")) {
            axis.domain = domain;
            axis.unit = unit;
        }
        let variable = |json: &Json| {
            let values: Vec<f64> =
                json["values"].as_array()?.iter().map(|value| value.as_f64().unwrap_or(f64::NAN)).collect();
            Some((text(&json["name"]), Axis::listed(Domain::Other, &values).in_unit(&text(&json["unit"]))))
        };
        let variables = info["scan_variables"].as_array().into_iter().flatten().filter_map(variable).collect();
        trace.scan_axis = trace.scan_axis.take().map(|axis| axis.with_variables(variables));
        text(&info["kind"]).parse().ok()
    }
}

fn json_of(fact: &Value) -> Option<Json> {
    Some(match *fact {
        Value::Integer(number) => {
            i64::try_from(number).map_or_else(|_| json!(number.to_string()), |number| json!(number))
        }
        Value::F32(number) => json!(number),
        Value::F64(number) => json!(number),
        Value::Bool(bit) => json!(bit),
        Value::Bytes(_) => return None,
        _ => json!(fact.to_string()),
    })
}

fn fact_of(json: &Json) -> Option<Value> {
    match json {
        Json::Bool(bit) => Some(Value::Bool(*bit)),
        Json::Number(number) => {
            number.as_i64().map(|whole| Value::Integer(whole.into())).or(number.as_f64().map(Value::F64))
        }
        Json::String(text) => Some(Value::Text(text.clone())),
        _ => None,
    }
}
