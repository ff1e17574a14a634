//! Reading the objects of a certificate that are about data and families.

use super::{Reader, damaged, name, variable, variables};
use crate::diagnostic::Fallible;
use crate::kernel::{Context, Cover, CoveredPair, Covering};
use crate::support::stack::deep;
use crate::term::{
    Data, Family, Induction, Instance, Member, Name, NameKind, Node, Range, Slot, Sort, Split,
    Target, Term, Test, Unknown,
};
use crate::theory::Theory;
use crate::write::certificate::format::{self, COMPARISONS, CoverPart, Object, Ref};

/// A cover is nested at most this deep.
const DEEPEST_COVER: usize = 1000;

fn element(text: &str) -> Fallible<Name> {
    if text.contains(Name::is_unseen) {
        return Err(damaged(format!("{text:?} cannot be an element")));
    }
    name(text)
}

pub fn range(range: &format::Range) -> Fallible<Range> {
    let elements = |all: &[String]| {
        all.iter()
            .map(|it| element(it))
            .collect::<Fallible<Vec<Name>>>()
    };
    match range {
        format::Range::Naturals => Ok(Range::naturals()),
        format::Range::Integers => Ok(Range::integers()),
        format::Range::Lists(all) => Ok(Range::lists(elements(all)?)),
        format::Range::Members(all) => {
            Range::members(elements(all)?).ok_or_else(|| damaged("an unknown has no values"))
        }
    }
}

pub fn unknown(format::Unknown(text, values): &format::Unknown) -> Fallible<Unknown> {
    let range = range(values)?;
    Ok(Unknown {
        name: variable(text, Sort::Data(range))?,
        range,
    })
}

fn slot(text: &str) -> Fallible<Slot> {
    match (text, text.strip_prefix('=')) {
        ("data", _) => Ok(Slot::Data),
        ("process", _) => Ok(Slot::Process),
        (_, Some(value)) => Ok(Slot::Fixed(element(value)?)),
        _ => Err(damaged(format!("{text:?} is no slot"))),
    }
}

impl Reader<'_> {
    pub(super) fn all_data(&mut self, places: &[Ref]) -> Fallible<Vec<Data>> {
        let all = places
            .iter()
            .map(|&place| self.data(place))
            .collect::<Fallible<Vec<Data>>>()?;
        self.meter
            .spend(all.iter().map(|data| 1 + data.size()).sum())?;
        Ok(all)
    }

    pub(super) fn data_object(&mut self, object: &Object) -> Fallible<Data> {
        let data = match object {
            Object::Unknown(it) => Data::unknown(unknown(it)?),
            Object::Number(constant, multiples) => {
                let (factors, places): (Vec<i64>, Vec<Ref>) = multiples.iter().copied().unzip();
                Data::sum(*constant, self.all_data(&places)?.into_iter().zip(factors))
            }
            Object::Element(text) => Data::element(element(text)?),
            Object::Join(places) => Data::joined(self.all_data(places)?),
            &Object::Length(list) => self.all_data(&[list])?[0].length(),
            &Object::Head(list) => self.all_data(&[list])?[0].head(),
            &Object::Tail(list) => self.all_data(&[list])?[0].tail(),
            _ => return Err(damaged("it is no number and no list")),
        };
        if !data.is_defined() {
            return Err(damaged("it mixes numbers and lists, or is too large"));
        }
        Ok(data)
    }

    pub(super) fn comparison(&mut self, left: Ref, sign: &str, right: Ref) -> Fallible<Test> {
        let sides = self.all_data(&[left, right])?;
        let comparison = COMPARISONS.iter().find(|it| it.0 == sign);
        let test = comparison.map(|it| Test::new(sides[0], it.1, sides[1]));
        test.filter(|test| test.is_defined())
            .ok_or_else(|| damaged(format!("{sign:?} cannot compare these data")))
    }

    pub(super) fn members(
        &mut self,
        processes: &[String],
        written: &[format::Member],
    ) -> Fallible<Family> {
        let mut members = Vec::new();
        for format::Member(text, slots, parameters, body) in written {
            let member = Member {
                name: name(text)?,
                slots: slots.iter().map(|it| slot(it)).collect::<Fallible<_>>()?,
                parameters: parameters.iter().map(unknown).collect::<Fallible<_>>()?,
                body: self.term(*body)?,
            };
            self.meter
                .spend(Term::subterms(&[member.body], |_| true).len() + parameters.len())?;
            // What is printed must show each argument, and under a name that reads as a process.
            let count = |slot| member.slots.iter().filter(|&&it| it == slot).count();
            let shows_all =
                count(Slot::Data) == parameters.len() && count(Slot::Process) >= processes.len();
            if !shows_all
                || !Name::is_identifier(text)
                || NameKind::of(text) != NameKind::Capitalised
            {
                return Err(damaged(format!(
                    "{text:?} and its slots cannot name a member"
                )));
            }
            members.push(member);
        }
        Ok(Family::new(members, variables(processes, Sort::Process)?))
    }

    pub(super) fn call(&mut self, up: u32, member: u32, data: &[Ref]) -> Fallible<Node> {
        let target = Target::Own { up, member };
        Ok(Node::Instance(Instance::new(
            target,
            self.all_data(data)?,
            Vec::new(),
        )))
    }

    pub(super) fn instance(
        &mut self,
        family: Ref,
        member: u32,
        data: &[Ref],
        processes: &[Ref],
    ) -> Fallible<Node> {
        let target = Target::Member(self.family(family)?, member);
        let processes = processes
            .iter()
            .map(|&it| self.term(it))
            .collect::<Fallible<_>>()?;
        let instance = Instance::new(target, self.all_data(data)?, processes);
        if !instance.as_term().is_valid() {
            return Err(damaged("an instance is not one of a valid family"));
        }
        Ok(Node::Instance(instance))
    }

    pub(super) fn with_induction(
        &mut self,
        context: Ref,
        [own, left, right]: [Ref; 3],
        written: &format::Unknown,
        value: Ref,
    ) -> Fallible<Context> {
        let (context, own) = (self.context(context)?, self.context(own)?);
        self.meter.spend(context.conditions.len())?;
        let induction = Induction {
            equation: own.equation([self.term(left)?, self.term(right)?]),
            unknown: unknown(written)?,
            value: self.data(value)?,
        };
        if own.theory != context.theory {
            return Err(damaged(
                "the hypothesis of an induction is of another theory",
            ));
        }
        Ok(context.under(
            context
                .conditions
                .changed(|all| all.inductions.push(induction)),
        ))
    }

    /// The sides of an equation into which a rule puts values, once for each of its `cases`.
    pub(super) fn sides(
        &mut self,
        context: Context,
        [left, right]: [Ref; 2],
        cases: usize,
    ) -> Fallible<[Term; 2]> {
        let sides = [self.term(left)?, self.term(right)?];
        let parts = Term::subterms(&context.equation(sides).terms(), Term::is_open).len();
        self.meter
            .spend(cases.saturating_mul(parts + context.conditions.len()))?;
        Ok(sides)
    }

    pub(super) fn split(&mut self, split: &format::Split) -> Fallible<Split> {
        Ok(match split {
            format::Split::Test(test) => Split::Test(self.test(*test)?),
            format::Split::Shapes(it) => Split::Shapes(unknown(it)?),
            format::Split::From(it, least) => Split::From(unknown(it)?, self.data(*least)?),
        })
    }

    pub(super) fn covering(
        &mut self,
        theory: Theory,
        root: &[CoverPart],
        written: &[format::CoveredPair],
    ) -> Fallible<Covering> {
        let mut pairs = Vec::new();
        for format::CoveredPair([left, right], tests, cover) in written {
            pairs.push(CoveredPair {
                sides: [self.term(*left)?, self.term(*right)?],
                tests: tests
                    .iter()
                    .map(|&it| self.test(it))
                    .collect::<Fallible<_>>()?,
                cover: self.cover(&mut cover.iter(), 0)?,
            });
        }
        let root = self.cover(&mut root.iter(), 0)?;
        Ok(Covering {
            theory,
            root,
            pairs,
        })
    }

    fn cover(&mut self, parts: &mut std::slice::Iter<CoverPart>, depth: usize) -> Fallible<Cover> {
        match parts.next().filter(|_| depth < DEEPEST_COVER) {
            None => Err(damaged("a cover is cut off, or too deep")),
            Some(CoverPart::Uses(uses)) => {
                let read =
                    |(place, values): &(u32, Vec<_>)| Ok((*place as usize, self.values(values)?));
                uses.iter()
                    .map(read)
                    .collect::<Fallible<_>>()
                    .map(Cover::Uses)
            }
            Some(CoverPart::Split(split)) => {
                let split = self.split(split)?;
                let cases = split.cases().unwrap_or_default();
                let covers = cases.iter().map(|_| deep(|| self.cover(parts, depth + 1)));
                Ok(Cover::Split(split, covers.collect::<Fallible<_>>()?))
            }
        }
    }
}
