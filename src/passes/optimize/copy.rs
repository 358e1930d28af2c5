//! Putting one function's body into another: what contification and inlining share.

use rustc_hash::FxHashMap;
use thence_runtime::code::origins::*;

use crate::ir::cps::*;
use crate::passes::lower::Emitter;

/// A copy of a function's blocks, and of the functions within, with fresh variables. The scope at
/// its entry comes back as that of the copy.
pub fn copy_blocks(
    program: &mut Program,
    blocks: Vec<Block>,
    entry: ScopeId,
) -> (Vec<Block>, ScopeId) {
    let (first, copies) = (Origin::new(program.names.len()), &mut program.origins.copies);
    copies.push(Duplicate { first, originals: Vec::new() });
    let (copy, vars, sites) =
        (CopyId::new(copies.len() - 1), Default::default(), Default::default());
    let mut copier = Copier { program, copy, vars, sites };
    (copier.blocks(blocks), copier.scope(entry))
}

struct Copier<'a> {
    program: &'a mut Program,
    copy: CopyId,
    vars: FxHashMap<Var, Var>,
    sites: FxHashMap<SiteId, SiteId>,
}

impl Copier<'_> {
    fn bind(&mut self, var: &mut Var) {
        let fresh = self.program.var(self.program.names[*var].clone());
        let (origins, original) = (&mut self.program.origins, Origin::from(*var));
        origins.copies[self.copy].originals.push(original);
        if origins.successor(original) == Some(Holder::Var(original)) {
            origins.abandon(fresh.into());
        }
        self.vars.insert(std::mem::replace(var, fresh), fresh);
    }

    fn scope(&mut self, scope: ScopeId) -> ScopeId {
        self.program.origins.extend(scope, Addition::Copied(self.copy))
    }

    fn site(&mut self, old: SiteId) -> SiteId {
        let site = &self.program.sites[old];
        if site.span.is_none() && site.caller.is_none() {
            return old;
        } else if let Some(new) = self.sites.get(&old) {
            return *new;
        }
        let site = site.clone();
        let (caller, scope) = (site.caller.map(|caller| self.site(caller)), self.scope(site.scope));
        let new = self.program.site(Site { caller, scope, ..site });
        self.sites.insert(old, new);
        new
    }

    fn rename(&self, atom: &mut Atom) {
        if let Some(fresh) = atom.var().and_then(|var| self.vars.get(&var)) {
            *atom = Atom::Var(*fresh);
        }
    }

    /// In reverse postorder, a binding comes before its uses.
    fn blocks(&mut self, mut blocks: Vec<Block>) -> Vec<Block> {
        for block in &mut blocks {
            block.parameters.iter_mut().for_each(|var| self.bind(var));
            for statement in &mut block.statements {
                match statement {
                    Statement::Let(binding) => {
                        binding.arguments.iter_mut().for_each(|atom| self.rename(atom));
                        self.bind(&mut binding.var);
                        binding.site = self.site(binding.site);
                    }
                    Statement::Fix(group) => self.fix(group),
                }
            }
            block.exit.atoms_mut().for_each(|atom| self.rename(atom));
            if let Exit::Call(call) = &mut block.exit {
                call.site = self.site(call.site);
            }
        }
        blocks
    }

    fn fix(&mut self, group: &mut Vec<FunId>) {
        let mut copies: Vec<Function> =
            group.iter().map(|id| self.program.functions[*id].clone()).collect();
        copies.iter_mut().for_each(|copy| self.bind(&mut copy.var));
        let add = |mut copy: Function| {
            copy.scope = self.scope(copy.scope);
            let blocks = self.blocks(copy.blocks);
            self.program.add(Function { blocks, ..copy })
        };
        *group = copies.into_iter().map(add).collect();
    }
}

/// Tells the debugger where a body returns once it has taken the place of `call` in `host`.
pub fn note_return(program: &mut Program, entry: ScopeId, host: (FunId, &[Block]), call: &Call) {
    let Some((_, lambda)) = program.origins.lambda(entry) else { return };
    let is_tail = match call.continuation {
        Continuation::Return => true,
        Continuation::Block(next) => host.1[next].only_returns(),
    };
    let (host, site) = (program.functions[host.0].scope, &program.sites[call.site]);
    let returns = match lambda.kind {
        _ if is_tail => Returns::As(host),
        LambdaKind::Part => Returns::Within(host),
        _ => Returns::Unknown,
    };
    // The site of another kind of call may be that of a built-in which made the call.
    if lambda.kind == LambdaKind::Global && !lambda.span.is_none() {
        program.origins.splices.push((entry, Returns::After(site.span, site.scope)));
    }
    program.origins.splices.push((entry, returns));
}

/// Adds `body` to the blocks of the function that makes `call`, so that it returns where the call
/// would have. Returns the label of its entry.
pub fn splice(
    program: &mut Program,
    host: &mut Vec<Block>,
    mut body: Vec<Block>,
    call: &Call,
    is_loop: bool,
) -> Label {
    let offset = host.len() as u32;
    let caller = if is_loop { program.sites[call.site].caller } else { Some(call.site) };
    let mut sites = Reparent { caller, moved: FxHashMap::default() };
    for block in &mut body {
        for statement in &mut block.statements {
            if let Statement::Let(binding) = statement {
                binding.site = sites.site(program, binding.site);
            }
        }
        block.exit.relabel(|label| Label(label.0 + offset));
        match &mut block.exit {
            Exit::Return(value) => block.exit = call.continuation.pass(*value),
            Exit::Call(inner) => {
                inner.site = sites.site(program, inner.site);
                if inner.continuation == Continuation::Return {
                    inner.continuation = call.continuation;
                }
            }
            Exit::Jump { .. } | Exit::If { .. } => {}
        }
    }
    host.append(&mut body);
    Label(offset)
}

/// Replaces the call that ends `label` by a jump to the entry of a spliced body.
pub fn jump_instead(
    program: &mut Program,
    host: &mut [Block],
    label: Label,
    entry: Label,
    has_rest: bool,
) {
    let count = host[entry].parameters.len();
    let Block { statements, exit, .. } = &mut host[label];
    let Exit::Call(call) = exit else { return };
    let mut arguments = std::mem::take(&mut call.arguments);
    if has_rest {
        let rest = arguments.split_off(count - 1);
        arguments.push(Emitter { program, statements, site: call.site }.named("list", &rest));
    }
    *exit = Exit::Jump { target: entry, arguments };
}

/// Makes sites that record the call which their code was inlined at, for backtraces.
struct Reparent {
    caller: Option<SiteId>,
    moved: FxHashMap<SiteId, SiteId>,
}

impl Reparent {
    fn site(&mut self, program: &mut Program, old: SiteId) -> SiteId {
        let Some(caller) = self.caller else { return old };
        if let Some(new) = self.moved.get(&old) {
            return *new;
        }
        let site = program.sites[old].clone();
        let caller = site.caller.map_or(caller, |outer| self.site(program, outer));
        // A place in a built-in is never shown, so its caller's can stand for it.
        let new = if site.span.is_none() {
            caller
        } else {
            program.site(Site { caller: Some(caller), ..site })
        };
        self.moved.insert(old, new);
        new
    }
}
