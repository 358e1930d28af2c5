//! Replays the optimiser's log, to find what a variable or a call of the source has become.

use thence_runtime::code::origins::*;
use thence_runtime::source::Span;

/// A scope of the source, in one copy of its code.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Place {
    scope: ScopeId,
    /// In the order in which they were made.
    copies: Vec<CopyId>,
}

/// A holder that has not been replaced, and for a local procedure the scope at its entry.
#[derive(Clone)]
pub(super) struct Found(pub Holder, pub Option<Place>);

/// Where a call of the source returns, among the code of the procedure that is running it.
pub(super) enum Destination {
    /// Where that procedure does.
    Same,
    /// The same, but that procedure is only a loop within the call.
    Part,
    /// Where the call of a global at this place does.
    After(Span, Place),
}

fn chain(origins: &Origins, scope: ScopeId) -> impl Iterator<Item = (ScopeId, &Scope)> {
    let link = |id| Some((id, origins.scope(id)?));
    std::iter::successors(link(scope), move |(_, scope)| link(scope.outer))
}

fn follow(origins: &Origins, mut holder: Holder, mut copies: &[CopyId]) -> Found {
    // A damaged image could have a circle.
    for _ in 0..=origins.became.len() + copies.len() {
        let Holder::Var(var) = holder else { break };
        let fresh = |(index, copy): (usize, &CopyId)| {
            let Duplicate { first, originals } = origins.copies.get(copy.index())?;
            let offset = originals.iter().position(|original| *original == var)?;
            Some((Holder::Var(Origin::new(first.index() + offset)), &copies[index + 1..]))
        };
        // What became of a variable after it was copied says nothing about the copy.
        (holder, copies) = match (copies.iter().enumerate().find_map(fresh), origins.successor(var))
        {
            (Some(copied), _) => copied,
            (_, Some(Holder::Closure(entry))) => {
                return Found(holder, Some(Place::after(origins, entry, copies)));
            }
            (_, Some(next)) if next != holder => (next, copies),
            _ => break,
        };
    }
    Found(holder, None)
}

/// The cells that were removed, each with what it would hold in this scope.
pub(super) fn contents(origins: &Origins, scope: ScopeId) -> Vec<(Holder, Found)> {
    let (mut contents, mut later) = (Vec::new(), Vec::new());
    for (_, link) in chain(origins, scope) {
        match link.adds {
            Addition::Copied(copy) => later.insert(0, copy),
            Addition::Content(cell, content) => contents.push((
                follow(origins, Holder::Var(cell), &later).0,
                follow(origins, content, &later),
            )),
            _ => break,
        }
    }
    contents
}

impl Place {
    pub fn of(origins: &Origins, scope: ScopeId) -> Place {
        Place::after(origins, scope, &[])
    }

    /// For a scope whose code was then copied again.
    fn after(origins: &Origins, mut scope: ScopeId, later: &[CopyId]) -> Place {
        let mut copies = later.to_vec();
        for (_, link) in chain(origins, scope) {
            match link.adds {
                Addition::Copied(copy) => copies.insert(0, copy),
                Addition::Content(..) => {}
                _ => break,
            }
            scope = link.outer;
        }
        Place { scope, copies }
    }

    pub fn find(&self, origins: &Origins, holder: Holder) -> Found {
        follow(origins, holder, &self.copies)
    }

    /// Those with a name, innermost first. Each is told whether it belongs to the innermost call.
    pub fn variables<'a>(&self, origins: &'a Origins) -> Vec<(&'a Variable, bool)> {
        let (mut all, mut is_own) = (Vec::new(), true);
        for (_, link) in chain(origins, self.scope) {
            match &link.adds {
                Addition::Variable(it) if it.name.is_some() => all.push((it, is_own)),
                Addition::Lambda(lambda) => is_own &= lambda.kind == LambdaKind::Part,
                _ => {}
            }
        }
        all
    }

    /// The innermost `lambda`, and the place around it.
    pub fn lambda<'a>(&self, origins: &'a Origins) -> Option<(&'a Lambda, Place)> {
        let (id, lambda) = origins.lambda(self.scope)?;
        Some((lambda, Place { scope: origins.scope(id)?.outer, copies: self.copies.clone() }))
    }

    /// The procedure that the user takes the place to be in, and its link.
    pub fn procedure<'a>(&self, origins: &'a Origins) -> Option<(ScopeId, &'a Lambda)> {
        chain(origins, self.scope).find_map(|(id, link)| match &link.adds {
            Addition::Lambda(lambda) if lambda.kind != LambdaKind::Part => Some((id, lambda)),
            _ => None,
        })
    }

    /// The parameters of that procedure, as they were passed.
    pub fn parameters<'a>(&self, origins: &'a Origins) -> Option<Vec<&'a Variable>> {
        let (id, lambda) = self.procedure(origins)?;
        let parameter = |offset| match &origins.scope(ScopeId(id.0.checked_add(offset)?))?.adds {
            Addition::Variable(variable) => Some(variable),
            _ => None,
        };
        (1..=lambda.parameters).map(parameter).collect()
    }

    /// The place of its innermost `lambda` itself.
    fn function(self, origins: &Origins) -> Place {
        Place { scope: origins.lambda(self.scope).map_or(ScopeId::TOP, |(id, _)| id), ..self }
    }

    /// The ways to say where the call that this place is in returns, in the procedure with the scope
    /// `running`.
    pub fn destinations(&self, origins: &Origins, running: ScopeId) -> Vec<Destination> {
        let wanted = self.procedure(origins).map_or(ScopeId::TOP, |(id, _)| id);
        let (mut next, mut is_reached) = (Some(self.clone().function(origins)), false);
        let mut found = Vec::new();
        // A damaged image could have a circle.
        for _ in 0..=origins.splices.len() {
            let Some(place) = next.take() else { break };
            is_reached |= place.scope == wanted;
            for (copies, returns) in place.splices(origins, running) {
                let after = |scope| Place::after(origins, scope, &place.copies[copies..]);
                match (returns, is_reached) {
                    (None, true) => found.push(Destination::Same),
                    (None, false) => found.push(Destination::Part),
                    (Some(Returns::After(span, scope)), true) => {
                        found.push(Destination::After(span, after(scope)))
                    }
                    (Some(Returns::As(host)), _) | (Some(Returns::Within(host)), false) => {
                        next = Some(after(host).function(origins))
                    }
                    _ => {}
                }
            }
        }
        found
    }

    /// What is recorded of the latest copy of this function, which is nothing if that is `running`.
    /// With each comes how many of the copies had been made by then.
    fn splices(&self, origins: &Origins, running: ScopeId) -> Vec<(usize, Option<Returns>)> {
        let splices = origins.splices.iter().map(|(entry, returns)| (*entry, Some(*returns)));
        let own = |(entry, returns)| {
            let entry = Place::of(origins, entry).function(origins);
            let is_own = entry.scope == self.scope && self.copies.starts_with(&entry.copies);
            is_own.then_some((entry.copies.len(), returns))
        };
        let mut all: Vec<_> = splices.chain([(running, None)]).filter_map(own).collect();
        let latest = all.iter().map(|(copies, _)| *copies).max();
        all.retain(|(copies, _)| Some(*copies) == latest);
        all
    }
}
