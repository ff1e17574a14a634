import Ccsp.Paper.Equivalence

/-!
# Bisimulations that do not mention environments

Definition 1 relates processes in each environment. It is enough to relate them once, if both sides
time out only when they are stable. A stable process that is related to a stable `P` offers no more
than `P` does, so it idles wherever `P` idles. Hence one answer to a time-out serves in every
environment in which the time-out can happen.

This is the idea behind `bisim` on open terms, in a theory other than `strong`.
-/

namespace Ccsp.Beyond

open Act

/-- With environments, only a stable process may time out. -/
def MayTake (th : Theory) (P : Proc) (α : Act) : Prop :=
  α = timeout → th.hasEnvironments → Stable P

/-- A process can wait its way to one that meets the `goal`, while `P` does `α`. It waits by steps
that the theory elides, through processes that are related to `P`. It may time out only if `P`
does. -/
inductive Awaits (th : Theory) (R : Proc → Proc → Prop) (P : Proc) (α : Act) (goal : Proc → Prop) :
    Proc → Prop where
  | now {Q} : goal Q → Awaits th R P α goal Q
  | wait {Q β Q₁} : th.elides β → (β = timeout → α = timeout) → MayTake th Q β → Step Q β Q₁ →
      R P Q₁ → Awaits th R P α goal Q₁ → Awaits th R P α goal Q

/-- `Q` answers a step `α` to `P'` by one step, or by staying where it is. -/
def Replies (th : Theory) (R : Proc → Proc → Prop) (α : Act) (P' Q : Proc) : Prop :=
  MayTake th Q α ∧ ∃ Q', MayStep th Q α Q' ∧ R P' Q'

structure Defends (th : Theory) (R : Proc → Proc → Prop) (P Q : Proc) : Prop where
  step : ∀ α P', Step P α P' → MayTake th P α → Awaits th R P α (Replies th R α P') Q
  rest : Stable P → Awaits th R P tau Stable Q

/-- The root condition: no waiting and no staying. -/
def DefendsAtOnce (th : Theory) (R : Proc → Proc → Prop) (P Q : Proc) : Prop :=
  ∀ α P', Step P α P' → MayTake th P α → ∃ Q', Step Q α Q' ∧ R P' Q'

/-- The pairs of `base` in either order, up to strong bisimilarity. -/
inductive Near (base : Proc → Proc → Prop) (P Q : Proc) : Prop where
  | strong : Strong P Q → Near base P Q
  | pair {P₀ Q₀} : Strong P P₀ → base P₀ Q₀ ∨ base Q₀ P₀ → Strong Q₀ Q → Near base P Q

variable {th : Theory} {base R : Proc → Proc → Prop} {P Q P₀ Q₀ : Proc} {α : Act}

theorem Near.mono (h : Near base P Q) (more : ∀ {P Q}, base P Q → R P Q) : Near R P Q :=
  match h with
  | .strong h => .strong h
  | .pair before h after => .pair before (h.imp more more) after

theorem Defends.mono (h : Defends th base P Q) (more : ∀ {P Q}, base P Q → R P Q) :
    Defends th R P Q :=
  have wider {α goal goal' Q} (h : Awaits th base P α goal Q) (gives : ∀ Q, goal Q → goal' Q) :
      Awaits th R P α goal' Q := by
    induction h with
    | now h => exact .now (gives _ h)
    | wait elides alike may step related _ ih => exact .wait elides alike may step (more related) ih
  ⟨fun α P' step may => wider (h.step α P' step may) fun _ =>
    .imp_right (·.imp fun _ => .imp_right more),
    fun stable => wider (h.rest stable) fun _ => id⟩

theorem Near.symm : Near base P Q → Near base Q P
  | .strong h => .strong h.symm
  | .pair before h after => .pair after.symm h.symm before.symm

theorem Near.between (before : Strong P P₀) (after : Strong Q₀ Q) : Near base P₀ Q₀ → Near base P Q
  | .strong h => .strong ((before.trans h).trans after)
  | .pair left h right => .pair (before.trans left) h (right.trans after)

/-! ## Strongly bisimilar processes may stand in for each other -/

theorem stable_of_strong (same : Strong P Q) (stable : Stable P) : Stable Q :=
  fun _ step => (Strong.step same.symm step).elim fun _ h => stable _ h.1

theorem MayTake.of_strong (h : MayTake th P α) (same : Strong P Q) : MayTake th Q α :=
  fun isTimeout environments => stable_of_strong same (h isTimeout environments)

theorem Awaits.between {goal goal' : Proc → Prop} (h : Awaits th (Near base) P₀ α goal Q₀)
    (before : Strong P P₀) (after : Strong Q₀ Q)
    (onGoal : ∀ {Q₀ Q}, Strong Q₀ Q → goal Q₀ → goal' Q) :
    Awaits th (Near base) P α goal' Q := by
  induction h generalizing Q with
  | now h => exact .now (onGoal after h)
  | wait elides alike may step related _ ih =>
    obtain ⟨_, step, next⟩ := after.step step
    exact .wait elides alike (may.of_strong after) step (related.between before next) (ih next)

theorem Defends.between (h : Defends th (Near base) P₀ Q₀) (before : Strong P P₀)
    (after : Strong Q₀ Q) : Defends th (Near base) P Q where
  step α _ step may := by
    obtain ⟨_, step, next⟩ := before.step step
    refine (h.step α _ step (may.of_strong before)).between before after ?_
    rintro _ Q same ⟨may, _, step | ⟨elides, rfl⟩, related⟩
    · obtain ⟨Q', step, next'⟩ := same.step step
      exact ⟨may.of_strong same, Q', .inl step, related.between next next'⟩
    · exact ⟨may.of_strong same, Q, .inr ⟨elides, rfl⟩, related.between next same⟩
  rest stable := (h.rest (stable_of_strong before stable)).between before after stable_of_strong

theorem Defends.refl : Defends th (Near base) P P :=
  ⟨fun _ P' step may => .now ⟨may, P', .inl step, .strong .refl⟩, .now⟩

theorem Near.defends (all : ∀ {P Q}, base P Q ∨ base Q P → Defends th (Near base) P Q) :
    Near base P Q → Defends th (Near base) P Q
  | .strong h => Defends.refl.between .refl h
  | .pair before h after => (all h).between before after

/-! ## The relation is a bisimulation in each environment -/

/-- Unless `P` times out, the other side waits by `τ` alone. -/
theorem Awaits.path {goal} (h : Awaits th R P α goal Q) (action : α ≠ timeout) (related : R P Q) :
    ∃ Q₁, Path th Q Q₁ ∧ R P Q₁ ∧ goal Q₁ := by
  induction h with
  | now h => exact ⟨_, .refl, related, h⟩
  | @wait _ β _ elides alike _ step next _ ih =>
    obtain rfl : β = tau := by cases β <;> simp_all
    exact (ih next).imp fun _ => .imp_left (.step elides step)

theorem Defends.offersNoMore (h : Defends th R Q P) (related : R Q P) (stable : Stable P)
    (stable' : Stable Q) : OffersNoMore none Q P := by
  intro α Q' action step
  obtain ⟨_, path, _, _, P', answer, _⟩ := (h.step α Q' step (absurd · action)).path action related
  cases path.eq_of_stable stable
  rcases answer with answer | ⟨elides, _⟩
  · exact ⟨P', answer⟩
  · obtain rfl : α = tau := by cases α <;> simp_all
    exact (stable' _ step).elim

theorem isSimulation_of_defends (symm : ∀ {P Q}, R P Q → R Q P)
    (defends : ∀ {P Q}, R P Q → Defends th R P Q) : IsSimulation th fun _ => R := by
  refine ⟨fun _ => id, fun {e P Q} related => ?_⟩
  have offers {Q} (related : R P Q) := (defends (symm related)).offersNoMore (symm related)
  refine Answers.settle ⟨?_, ?_, ?_, nofun⟩ (fun _ => id) related e
  · intro α P' action step
    obtain ⟨Q₁, path, before, _, Q₂, step, next⟩ :=
      ((defends related).step α P' step (absurd · action)).path action related
    exact ⟨Q₁, Q₂, path, before, step, next⟩
  · intro X P' _ ready step
    have readyToo {Q} (related : R P Q) (may : MayTake th Q timeout) : Ready th Q X :=
      fun environments =>
        (offers related (ready environments).stable (may rfl environments)).ready ready environments
    have awaits := (defends related).step _ P' step fun _ => (ready · |>.stable)
    induction awaits with
    | now h =>
      obtain ⟨may, _, step, next⟩ := h
      exact .last .refl related (readyToo related may) step next
    | @wait _ β _ elides _ may step next _ ih =>
      cases β with
      | visible => simp at elides
      | tau => exact (ih next).prepend (.single elides step)
      | timeout => exact .more elides .refl related (readyToo related may) step next (ih next)
  · intro stable
    obtain ⟨Q₀, path, related, stable'⟩ := ((defends related).rest stable).path nofun related
    exact ⟨Q₀, path, related, offers related stable stable'⟩

theorem rooted_of_defends (all : ∀ {P Q}, base P Q ∨ base Q P → Defends th (Near base) P Q)
    (forth : DefendsAtOnce th (Near base) P Q) (back : DefendsAtOnce th (Near base) Q P) :
    Rooted th P Q := by
  have half {P Q} (h : DefendsAtOnce th (Near base) P Q) : FirstSteps th (Bisim th) P Q := by
    intro α e P' fires step
    have may : MayTake th P α := by
      cases fires with
      | action h => exact (absurd · h)
      | timeout ready => exact fun _ => (ready · |>.stable)
    obtain ⟨Q', step, next⟩ := h α P' step may
    exact ⟨Q', step, _, isSimulation_of_defends Near.symm (Near.defends all), Near.symm, next⟩
  exact ⟨half forth, half back⟩

end Ccsp.Beyond
