//! The commands that only look: `check`, `status` and the list of examples.

use super::arguments::InputOptions;
use super::console::Console;
use super::messages;
use crate::output::{files, names, own};
use crate::report::sketch;
use crate::run::{self, Model, Opened, Session};
use crate::watch::status::{self, State};
use crate::{Result, assets};
use indexmap::IndexMap;
use serde_json::json;
use std::path::Path;

pub fn check(options: &InputOptions, console: &Console) -> Result<()> {
    let session = Session { gmsh: &options.common.gmsh(), monitor: console };
    let input = options.input().open(session)?;
    let read = || input.first_mesh(session)?.take_model(&input.setup, None);
    let model = run::on_threads(options.common.threads(), read)?;
    let (mesh, order) = (&model.mesh, model.bound.problem.order);
    let drawn = input.setup.domain.as_ref().map(|_| draw(&input, &model, &options.results())).transpose()?;
    let notes: Vec<&String> = model
        .notes
        .iter()
        .chain(&model.bound.notes)
        .chain(&model.bound.flight.warning)
        .chain(drawn.iter().flatten())
        .collect();
    if console.json {
        let source = input.source.to_string_lossy();
        let boundaries: IndexMap<_, _> =
            mesh.groups.iter().map(|group| &group.name).zip(&model.bound.mapping).collect();
        console.print_json(&json!({
            "mesh": source, "cells": mesh.cells.len(), "order": order, "boundaries": boundaries, "notes": notes,
            "freestream": model.bound.flight.state,
        }));
        return Ok(());
    }
    let curvature = mesh.cells.iter().map(|cell| cell.order).max().unwrap_or(1);
    let source = messages::shown(&input.source);
    console.print(&format!(
        "{source}: {} of order {curvature}, to solve at degree {order}",
        messages::cells(mesh)
    ));
    messages::flight(&model)
        .into_iter()
        .chain(messages::boundaries(&model))
        .for_each(|line| console.print(&line));
    notes.iter().for_each(|note| console.print(&format!("  {note}")));
    Ok(())
}

/// Writes a body's domain and a drawing of it, and says so.
fn draw(input: &Opened, model: &Model, results: &Path) -> Result<[String; 2]> {
    let (results, unit) = (files::make_chosen_directory(results)?, input.setup.case()?.unit());
    let [page, script] = ["domain.html", names::DOMAIN].map(|extension| input.name.file(&results, extension));
    own::claim(&page)?;
    files::write(&page, sketch::domain_page(&input.name.lineage, &model.mesh, &model.bound.problem, unit))?;
    input.setup.save_domain(&results, &input.name)?;
    let size = sketch::size(&model.mesh, &model.bound.problem, unit);
    Ok([size, format!("See it in {}. Its domain is {}.", messages::shown(&page), messages::shown(&script))])
}

pub fn status(directory: &Path, results: Option<&Path>, console: &Console) -> Result<()> {
    let entries = status::survey(directory, results)?;
    if console.json {
        entries.iter().for_each(|entry| console.print_json(entry));
        return Ok(());
    }
    let word = |state: State| format!("{state:?}").to_lowercase();
    let width = entries.iter().map(|entry| entry.name.chars().count()).max().unwrap_or(0).min(60);
    for entry in &entries {
        console
            .print(format!("{:width$}  {:11}  {}", entry.name, word(entry.state), entry.detail).trim_end());
    }
    let states =
        [State::Waiting, State::Running, State::Interrupted, State::Finished, State::Failed, State::Replaced];
    let counts =
        states.map(|state| (entries.iter().filter(|entry| entry.state == state).count(), word(state)));
    let present: Vec<String> = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, word)| format!("{count} {word}"))
        .collect();
    console.print(&if present.is_empty() {
        "no meshes and no results".to_owned()
    } else {
        present.join(", ")
    });
    Ok(())
}

pub fn list_examples(console: &Console) {
    let examples = assets::examples();
    let width = examples.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    for (name, description) in examples {
        if console.json {
            console.print_json(&json!({ "name": name, "description": description }));
        } else {
            console.print(&format!("{name:width$}  {description}"));
        }
    }
}
