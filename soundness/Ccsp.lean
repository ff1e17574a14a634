import Ccsp.Checker.Recheck
import Ccsp.Paper.Examples

/-!
# The soundness of `ccsp`'s proofs

`Ccsp.recheck_sound` is the main theorem. All that its statement means is in `Ccsp/Spec`.
`docs/soundness.md` is the guide to this package.
-/
