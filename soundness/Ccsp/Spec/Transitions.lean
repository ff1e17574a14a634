import Ccsp.Spec.Process

/-!
# Transitions

Figure 1 of the paper, and the notation for paths of its Section 2.

Two rules of Figure 1 ask that a process idles, which is to say that it *lacks* some transitions.
An inductive definition cannot ask that of itself. So `Derives` is told what idles, and `Step` uses
the answer that turns out to be right. `Paper/Figure1.lean` proves that there is exactly one such
answer, and so that `Step = Derives Idles`.
-/

namespace Ccsp

open Proc Act

/-- The rules of Figure 1. `idles P X` stands for the premise `ℐ(P) ∩ (X ∪ {τ}) = ∅`. -/
inductive Derives (idles : Proc → ActionSet → Prop) : Proc → Act → Proc → Prop where
  | pre {α P} : Derives idles (pre α P) α P
  | sumLeft {P Q α P'} : Derives idles P α P' → Derives idles (sum P Q) α P'
  | sumRight {P Q α Q'} : Derives idles Q α Q' → Derives idles (sum P Q) α Q'
  | renameVisible {R : Name → Name → Prop} {P a b P'} : Derives idles P (visible a) P' → R a b →
      Derives idles (rename R P) (visible b) (rename R P')
  | renameTau {R P P'} : Derives idles P tau P' → Derives idles (rename R P) tau (rename R P')
  | renameTimeout {R P P'} : Derives idles P timeout P' →
      Derives idles (rename R P) timeout (rename R P')
  | parLeft {S P Q α P'} : Derives idles P α P' → ¬α.In S →
      Derives idles (par S P Q) α (par S P' Q)
  | parRight {S P Q α Q'} : Derives idles Q α Q' → ¬α.In S →
      Derives idles (par S P Q) α (par S P Q')
  | parBoth {S P Q α P' Q'} : Derives idles P α P' → Derives idles Q α Q' → α.In S →
      Derives idles (par S P Q) α (par S P' Q')
  | hideKeep {I P α P'} : Derives idles P α P' → ¬α.In I → Derives idles (hide I P) α (hide I P')
  | hideTau {I P α P'} : Derives idles P α P' → α.In I → Derives idles (hide I P) tau (hide I P')
  | recursion {spec index α P'} : Derives idles (unfold spec index) α P' →
      Derives idles (recursion spec index) α P'
  | thetaTau {L U P P'} : Derives idles P tau P' → Derives idles (theta L U P) tau (theta L U P')
  | thetaAllowed {L U P α P'} : Derives idles P α P' → α.In U → Derives idles (theta L U P) α P'
  | thetaIdle {L U P α P'} : Derives idles P α P' → idles P L → Derives idles (theta L U P) α P'
  | psiAction {X P α P'} : Derives idles P α P' → α ≠ timeout → Derives idles (psi X P) α P'
  | psiTimeout {X P P'} : Derives idles P timeout P' → idles P X →
      Derives idles (psi X P) timeout (theta X X P')
  /-- A state of a transition system has the transitions that it has there. -/
  | state {State : Type} {transition : State → Act → State → Prop} {s α s'} : transition s α s' →
      Derives idles (state transition s) α (state transition s')

/-- `ℐ(P) ∩ (X ∪ {τ}) = ∅`, for some relation of transitions. -/
def IdlesBy (step : Proc → Act → Proc → Prop) (P : Proc) (X : ActionSet) : Prop :=
  ∀ α P', step P α P' → α ≠ tau ∧ ¬α.In X

/-- `P -α→ P'`. Here `idles` must be just the idling that the rules give when they assume it. -/
def Step (P : Proc) (α : Act) (P' : Proc) : Prop :=
  ∃ idles, idles = IdlesBy (Derives idles) ∧ Derives idles P α P'

/-- `P` idles in the environment `X`: `ℐ(P) ∩ (X ∪ {τ}) = ∅`. -/
def Idles (P : Proc) (X : ActionSet) : Prop :=
  IdlesBy Step P X

/-- `P` has no `τ`-transition. -/
def Stable (P : Proc) : Prop :=
  ∀ P', ¬Step P tau P'

/-- `P -(α)→ P'`: a step, or no step if `α` is `τ`. -/
def OptionalStep (P : Proc) (α : Act) (P' : Proc) : Prop :=
  Step P α P' ∨ (α = tau ∧ P = P')

/-- `P ⟹ P'`: any number of `τ`-transitions. -/
inductive Silently : Proc → Proc → Prop where
  | refl {P} : Silently P P
  | step {P P' P''} : Step P tau P' → Silently P' P'' → Silently P P''

/-- There is a path `Q₀ ⟹ Q₁ -t→ Q₂ ⟹ Q₃ -t→ … ⟹ Q₂ᵣ₋₁ -(t)→ Q₂ᵣ` with `r > 0`. On it, `even`
holds of `Q₀`, `Q₂`, … `Q₂ᵣ₋₂`, and `odd` of `Q₁`, `Q₃`, … `Q₂ᵣ₋₁`, and `goal` of `Q₂ᵣ`.

The last time-out may be left out. The paper's text says so, although its notation `-(α)→` lets only
a `τ` be left out. -/
inductive TimeoutPath (even odd goal : Proc → Prop) : Proc → Prop where
  | last {Q₀ Q₁ Q₂} : even Q₀ → Silently Q₀ Q₁ → odd Q₁ → Step Q₁ timeout Q₂ ∨ Q₁ = Q₂ → goal Q₂ →
      TimeoutPath even odd goal Q₀
  | more {Q₀ Q₁ Q₂} : even Q₀ → Silently Q₀ Q₁ → odd Q₁ → Step Q₁ timeout Q₂ →
      TimeoutPath even odd goal Q₂ → TimeoutPath even odd goal Q₀

end Ccsp
