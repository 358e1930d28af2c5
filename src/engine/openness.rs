//! Whether a script runs whole, or form by form.

use std::rc::Rc;

use thence_runtime::source::Source;

use super::Engine;
use crate::base::failure::Result;
use crate::front::dialect;
use crate::front::expand::{Expansion, TopLevel};
use crate::front::syntax::Syntax;

impl Engine {
    /// None if the script must run form by form.
    pub(super) fn expand_if_closed(
        &self,
        source: &Source,
        forms: &[Syntax],
    ) -> Result<Option<(Expansion, Rc<TopLevel>)>> {
        if self.is_from_image.get() || dialect::of_source(&self.vm, source).is_open_ended() {
            return Ok(None);
        }
        let top = dialect::script_top_level(forms);
        let expansion = self.stats.time("expand", || self.context().expand_if_closed(forms, &top));
        Ok(expansion?.map(|expansion| (expansion, top)))
    }
}
