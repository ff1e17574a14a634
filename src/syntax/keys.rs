//! Which member of a family a call is of.

use super::scope::Waiting;
use super::values::{Spelling, Value};
use crate::term::Name;
use std::rc::Rc;

/// What a member is made for, at one parameter.
#[derive(Clone, PartialEq)]
pub enum Shape {
    Number,
    List,
    Process,
    Fixed(Value),
}

/// A definition, and the shapes of its arguments.
#[derive(Clone)]
pub struct Key {
    /// Different keys have different names.
    pub name: Name,
    pub definition: Rc<Waiting>,
    pub shapes: Vec<Shape>,
}

impl Key {
    pub fn new(definition: Rc<Waiting>, shapes: Vec<Shape>) -> Key {
        let text = |shape: &Shape| match shape {
            Shape::Number => "%number".to_owned(),
            Shape::List => "%list".to_owned(),
            Shape::Process => "%process".to_owned(),
            Shape::Fixed(value) => value.spelt(Spelling::Source),
        };
        let texts: Vec<String> = shapes.iter().map(text).collect();
        Key {
            name: Name::new(&format!("{}({})", definition.name.name, texts.join(", "))),
            definition,
            shapes,
        }
    }

    pub fn has_data(&self) -> bool {
        self.shapes
            .iter()
            .any(|it| matches!(it, Shape::Number | Shape::List))
    }
}
