//! The records of the homotopy's iterations as arrays.

use super::arrays::Arrays;
use crate::measure::{Forces, Record, Tightest};

type Column = (&'static str, fn(&Record) -> Option<f64>);

const COLUMNS: [Column; 23] = [
    ("lambda1", |record| Some(record.lambda1)),
    ("lambda2", |record| Some(record.lambda2)),
    ("smoothness_ratio", |record| Some(record.smoothness_ratio)),
    ("overshoot", |record| Some(record.overshoot)),
    ("viscosity_norm", |record| Some(record.viscosity_norm)),
    ("max_viscosity", |record| Some(record.max_viscosity)),
    ("enthalpy_error", |record| record.enthalpy_error),
    ("max_mach", |record| record.max_mach),
    ("min_density", |record| record.min_density),
    ("min_pressure", |record| record.min_pressure),
    ("forces.cl", |record| Some(record.forces.cl)),
    ("forces.cd", |record| Some(record.forces.cd)),
    ("forces.cm", |record| Some(record.forces.cm)),
    ("forces.cy", |record| record.forces.cy),
    ("forces.c_roll", |record| record.forces.c_roll),
    ("forces.c_yaw", |record| record.forces.c_yaw),
    ("newton_steps", |record| Some(record.newton_steps as f64)),
    ("residual", |record| Some(record.residual)),
    ("seconds", |record| Some(record.seconds)),
    ("tightest.share", |record| Some(record.tightest.as_ref()?.share)),
    ("tightest.x", |record| record.tightest.as_ref()?.position.first().copied()),
    ("tightest.y", |record| record.tightest.as_ref()?.position.get(1).copied()),
    ("tightest.z", |record| record.tightest.as_ref()?.position.get(2).copied()),
];

/// The names of the arrays of numbers.
pub fn columns() -> impl Iterator<Item = String> {
    COLUMNS.iter().map(|(name, _)| format!("history.{name}"))
}

pub fn put(arrays: &mut Arrays, history: &[Record]) {
    for (name, (_, value)) in columns().zip(COLUMNS) {
        arrays.put(&name, history.iter().map(|record| value(record).unwrap_or(f64::NAN)));
    }
    arrays.put_texts(
        "history.rejected",
        history.iter().map(|record| record.rejected.as_deref().unwrap_or_default()),
    );
    let constraints =
        history.iter().map(|record| record.tightest.as_ref().map_or("", |tightest| &tightest.constraint));
    arrays.put_texts("history.tightest.constraint", constraints);
}

pub fn get(arrays: &Arrays) -> Option<Vec<Record>> {
    let record = |iteration: usize| {
        let number = |name: &str| arrays.numbers(&format!("history.{name}")).get(iteration).copied();
        let optional = |name: &str| number(name).filter(|value| !value.is_nan());
        let text = |name: &str| {
            arrays.texts(&format!("history.{name}")).get(iteration).filter(|text| !text.is_empty()).cloned()
        };
        let tightest = || {
            let position = [number("tightest.x")?, number("tightest.y")?]
                .into_iter()
                .chain(optional("tightest.z"))
                .collect();
            Some(Tightest {
                constraint: text("tightest.constraint")?,
                share: number("tightest.share")?,
                position,
            })
        };
        Some(Record {
            iteration,
            lambda1: number("lambda1")?,
            lambda2: number("lambda2")?,
            smoothness_ratio: number("smoothness_ratio")?,
            overshoot: number("overshoot")?,
            viscosity_norm: number("viscosity_norm")?,
            max_viscosity: number("max_viscosity")?,
            enthalpy_error: optional("enthalpy_error"),
            max_mach: optional("max_mach"),
            min_density: optional("min_density"),
            min_pressure: optional("min_pressure"),
            forces: Forces {
                cl: number("forces.cl")?,
                cd: number("forces.cd")?,
                cm: number("forces.cm")?,
                cy: optional("forces.cy"),
                c_roll: optional("forces.c_roll"),
                c_yaw: optional("forces.c_yaw"),
            },
            newton_steps: number("newton_steps")? as u32 as usize,
            residual: number("residual")?,
            seconds: number("seconds")?,
            rejected: text("rejected"),
            tightest: tightest(),
        })
    };
    (0..arrays.numbers("history.lambda1").len()).map(record).collect()
}
