import Ccsp.Paper.Inert

/-!
# Proposition `prop:soundness`: the laws of Table 3

Each law has the name that `ccsp axioms` gives it. Most hold because both sides have the same
transitions, and so they hold in every theory. RSP is in `Paper/Rsp.lean`.
-/

namespace Ccsp.Table3

open Proc Act

variable {th : Theory} {x y z : Proc} {α β : Act} {I S L U X : ActionSet} {R : Name → Name → Prop}

/-- `Σ αᵢ.xᵢ` -/
def prefixes (steps : List (Act × Proc)) : Proc :=
  sumOf (steps.map fun (α, x) => pre α x)

@[simp] theorem step_prefixes {steps} : Step (prefixes steps) α z ↔ (α, z) ∈ steps := by
  simp only [prefixes, step_sumOf, List.mem_map]
  exact ⟨by grind, fun h => ⟨_, ⟨_, h, rfl⟩, by simp⟩⟩

/-! ## Choice -/

theorem assoc : Rooted th (sum x (sum y z)) (sum (sum x y) z) := .of_same_steps (by grind)
theorem comm : Rooted th (sum x y) (sum y x) := .of_same_steps (by grind)
/-- The paper prints `x + x = 0`. -/
theorem idem : Rooted th (sum x x) x := .of_same_steps (by grind)
theorem unit : Rooted th (sum x nil) x := .of_same_steps (by grind)

/-! ## Hiding -/

/-- The paper lacks this law. -/
theorem hide_zero : Rooted th (hide I nil) nil := .of_same_steps (by simp [step_hide])

theorem hide_sum : Rooted th (hide I (sum x y)) (sum (hide I x) (hide I y)) :=
  .of_same_steps (by simp only [step_hide, step_sum]; grind)

theorem hide_keep (h : ¬α.In I) : Rooted th (hide I (pre α x)) (pre α (hide I x)) :=
  .of_same_steps (by simp only [step_hide, step_pre]; grind)

theorem hide_tau (h : α.In I) : Rooted th (hide I (pre α x)) (pre tau (hide I x)) :=
  .of_same_steps (by simp only [step_hide, step_pre]; grind)

/-! ## Renaming -/

/-- The paper lacks this law. -/
theorem rename_zero : Rooted th (rename R nil) nil := .of_same_steps (by simp [step_rename])

theorem rename_sum : Rooted th (rename R (sum x y)) (sum (rename R x) (rename R y)) :=
  .of_same_steps (by simp only [step_rename, step_sum]; grind)

/-- `images` lists what the renaming makes of the action. -/
theorem rename_action {images : List Act} (h : ∀ β, β ∈ images ↔ α.Renames R β) :
    Rooted th (rename R (pre α x)) (prefixes (images.map (·, rename R x))) :=
  .of_same_steps (by simp only [step_rename, step_pre, step_prefixes]; grind)

theorem rename_tau : Rooted th (rename R (pre tau x)) (pre tau (rename R x)) :=
  (rename_action (images := [tau]) (by simp [Renames])).trans unit

theorem rename_t : Rooted th (rename R (pre timeout x)) (pre timeout (rename R x)) :=
  (rename_action (images := [timeout]) (by simp [Renames])).trans unit

/-! ## Parallel composition -/

/-- `left` and `right` list the steps of `x` and `y`, and `all` lists the three sums of the theorem.
The paper prints the prefixes of the first two inside the `∥`. -/
theorem expansion {left right all : List (Act × Proc)}
    (ofLeft : ∀ α x', Step x α x' ↔ (α, x') ∈ left) (ofRight : ∀ β y', Step y β y' ↔
      (β, y') ∈ right)
    (ofAll : ∀ α z, (α, z) ∈ all ↔
      (∃ x', (α, x') ∈ left ∧ ¬α.In S ∧ z = par S x' y) ∨
      (∃ y', (α, y') ∈ right ∧ ¬α.In S ∧ z = par S x y') ∨
      ∃ x' y', (α, x') ∈ left ∧ (α, y') ∈ right ∧ α.In S ∧ z = par S x' y') :
    Rooted th (par S x y) (prefixes all) :=
  .of_same_steps (by simp [step_par, ofLeft, ofRight, ofAll])

/-! ## Branching -/

theorem branching (elides : th.elides tau) :
    Rooted th (pre α (sum (pre tau (sum x y)) x)) (pre α (sum x y)) :=
  .pre (bisim_of_inert_tau elides (by simp) (by grind))

theorem t_branching (elides : th.elides timeout) (timeouts : ∀ β y', Step y β y' → β = timeout) :
    Rooted th (pre α (sum (pre timeout (sum x y)) x)) (pre α (sum x y)) :=
  .pre (bisim_of_inert_steps (by grind) (by grind) fun stable Z _ => stable Z (by grind))

theorem tau_t_branching (elides : th.elides tau) :
    Rooted th (pre α (sum (sum (pre tau (sum x y)) (pre timeout (sum x y))) x)) (pre α (sum x y)) :=
  .pre (bisim_of_inert_tau elides (by simp) (by grind))

/-! ## Recursion -/

theorem rdp {spec index} : Rooted th (recursion spec index) (unfold spec index) :=
  .of_same_steps fun _ _ => step_recursion

/-! ## The environment operators -/

theorem theta_idle (h : ∀ α x', Step x α x' → α ≠ tau ∧ ¬α.In L) : Rooted th (theta L U x) x :=
  theta_of_idles h

theorem not_idles_of_prefix (busy : α = tau ∨ α.In L) (step : Step x α y) : ¬Idles x L := by
  grind [idles_iff]

theorem theta_block (busy : α = tau ∨ α.In L) (blocked : β ≠ tau ∧ ¬β.In U) :
    Rooted th (theta L U (sum (sum x (pre α y)) (pre β z))) (theta L U (sum x (pre α y))) := by
  have : ¬Idles (sum (sum x (pre α y)) (pre β z)) L := not_idles_of_prefix (y := y) busy (by simp)
  have : ¬Idles (sum x (pre α y)) L := not_idles_of_prefix (y := y) busy (by simp)
  exact .of_same_steps (by simp only [step_theta, step_sum, step_pre, *]; grind)

theorem theta_split (busy : α = tau ∨ α.In L) (allowed : β = tau ∨ β.In U) :
    Rooted th (theta L U (sum (sum x (pre α y)) (pre β z)))
      (sum (theta L U (sum x (pre α y))) (theta L U (pre β z))) := by
  have : ¬Idles (sum (sum x (pre α y)) (pre β z)) L := not_idles_of_prefix (y := y) busy (by simp)
  have : ¬Idles (sum x (pre α y)) L := not_idles_of_prefix (y := y) busy (by simp)
  have : Idles (pre β z) L → β ≠ tau := fun h => (h β z (by simp)).1
  exact .of_same_steps (by simp only [step_theta, step_sum, step_pre]; grind)

theorem theta_prefix (within : ∀ β : Act, β.In L → β.In U) (h : α ≠ tau) :
    Rooted th (theta L U (pre α x)) (pre α x) :=
  .of_same_steps (by simp only [step_theta, step_pre, idles_iff]; grind)

theorem theta_tau : Rooted th (theta L U (pre tau x)) (pre tau (theta L U x)) := by
  have : ¬Idles (pre tau x) L := not_idles_of_prefix (y := x) (.inl rfl) (by simp)
  exact .of_same_steps (by simp only [step_theta, step_pre]; grind)

theorem psi_skip (blocked : ¬α.In X ∧ α ≠ tau ∧ α ≠ timeout) :
    Rooted th (psi X (sum x (pre α y))) (sum (psi X x) (pre α y)) := by
  have : Idles (sum x (pre α y)) X ↔ Idles x X := by
    simp only [idles_iff, step_sum, step_pre]; grind
  exact .of_same_steps (by simp only [step_psi, step_sum, step_pre, this]; grind)

theorem psi_preempt (busy : α = tau ∨ α.In X) :
    Rooted th (psi X (sum (sum x (pre α y)) (pre timeout z))) (psi X (sum x (pre α y))) := by
  have : ¬Idles (sum (sum x (pre α y)) (pre timeout z)) X :=
    not_idles_of_prefix (y := y) busy (by simp)
  have : ¬Idles (sum x (pre α y)) X := not_idles_of_prefix (y := y) busy (by simp)
  exact .of_same_steps (by simp only [step_psi, step_sum, step_pre]; grind)

theorem psi_split (busy : α = tau ∨ α.In X) (allowed : β = tau ∨ β.In X) :
    Rooted th (psi X (sum (sum x (pre α y)) (pre β z)))
        (sum (psi X (sum x (pre α y))) (pre β z)) := by
  have : ¬Idles (sum (sum x (pre α y)) (pre β z)) X := not_idles_of_prefix (y := y) busy (by simp)
  have : ¬Idles (sum x (pre α y)) X := not_idles_of_prefix (y := y) busy (by simp)
  exact .of_same_steps (by simp only [step_psi, step_sum, step_pre]; grind)

theorem psi_prefix (h : α ≠ timeout) : Rooted th (psi X (pre α x)) (pre α x) :=
  .of_same_steps (by simp only [step_psi, step_pre]; grind)

/-- `ys` lists what follows the time-outs of `x`, which has no other steps. -/
theorem psi_timeouts {ys : List Proc} (h : ∀ α y, Step x α y ↔ α = timeout ∧ y ∈ ys) :
    Rooted th (psi X x) (prefixes (ys.map (timeout, theta X X ·))) := by
  have : Idles x X := by simp only [idles_iff, h]; grind
  exact .of_same_steps (by simp only [step_psi, step_prefixes, h, this]; grind)

/-! ## Reactive approximation -/

theorem raa (environments : th.hasEnvironments) (h : ∀ X, Rooted th (psi X x) (psi X y)) :
    Rooted th x y := by
  have half {x y} (h : ∀ X, Rooted th (psi X x) (psi X y)) : FirstSteps th (Bisim th) x y := by
    rintro α _ x' (action | @⟨X, ready⟩) step
    · obtain ⟨y', step, next⟩ :=
        (h fun _ => True).1 (.action action) (step_psi.mpr (.inl ⟨step, action⟩))
      exact ⟨y', by grind [step_psi], next⟩
    · have idles := ready environments
      have still : Idles (psi X x) X := by grind [idles_iff, step_psi]
      obtain ⟨_, answer, next⟩ :=
        (h X).1 (.timeout fun _ => still) (step_psi.mpr (.inr ⟨_, step, rfl, idles, rfl⟩))
      obtain ⟨y', step, _, _, rfl⟩ := (step_psi.mp answer).resolve_left (by simp)
      exact ⟨y', step,
        ((bisim_theta_self environments).trans next).trans (bisim_theta_self environments).symm⟩
  exact ⟨half h, half fun X => (h X).symm⟩

end Ccsp.Table3
