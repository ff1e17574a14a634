import Ccsp.Paper.Inert

/-!
# The two loop laws

The recursion has the steps of the other side, and one more that leads back to itself. The other
side answers that one by standing still. A `τ`-loop needs the summand `τ.y`, since otherwise only
one side would be stable.
-/

namespace Ccsp.Beyond

open Proc Act

variable {th : Theory} {y z : Proc} {α : Act} {spec : Nat → Proc}

/-- `α.⟨x | x = t.x + y⟩ = α.y` -/
theorem t_loop (elides : th.elides timeout) (valid : y.Valid 0)
    (equation : spec 0 = sum (pre timeout (bound 0 0)) y) :
    Rooted th (pre α (recursion spec 0)) (pre α y) := by
  have steps {β Z} : Step (recursion spec 0) β Z ↔
      β = timeout ∧ Z = recursion spec 0 ∨ Step y β Z := by
    simp [step_recursion, unfold, equation, subst, valid.subst_closed]
  exact .pre (bisim_of_inert_steps (by grind) (by grind) (by grind [Stable]))

/-- `α.⟨x | x = τ.x + τ.y + z⟩ = α.(τ.y + z)` -/
theorem tau_loop (elides : th.elides tau) (validY : y.Valid 0) (validZ : z.Valid 0)
    (equation : spec 0 = sum (sum (pre tau (bound 0 0)) (pre tau y)) z) :
    Rooted th (pre α (recursion spec 0)) (pre α (sum (pre tau y) z)) := by
  have steps {β Z} : Step (recursion spec 0) β Z ↔
      β = tau ∧ Z = recursion spec 0 ∨ Step (sum (pre tau y) z) β Z := by
    simp [step_recursion, unfold, equation, subst, validY.subst_closed, validZ.subst_closed,
      or_assoc]
  exact .pre (bisim_of_inert_steps (by grind) (by grind) fun stable => (stable y (by simp)).elim)

end Ccsp.Beyond
