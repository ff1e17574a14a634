import Ccsp.Paper.Equivalence

/-!
# Proposition `prop:stability`

The unrooted relation is a congruence for `∥`, hiding, renaming and `θ`.

The first three have one proof. Each is a *context* that stays around its argument, passes on its
`τ` and `t` steps, and relabels or blocks its visible ones. An environment `X` outside the context
is some other environment inside it, which is what Lemma `lem:strong identities` says in the paper.

The file ends with Proposition `prop:time-out bisim`, part 2: `θ_X` stands for the environment `X`.
-/

namespace Ccsp

open Proc Act

variable {th : Theory} {e : Situation} {P Q : Proc} {X : ActionSet}

/-- Operators `fill c`, which may change their state `c` as they take steps. -/
structure Context (C : Type 1) where
  fill : C → Proc → Proc
  /-- The steps that it takes without its argument. -/
  own : C → Act → C → Prop
  /-- `via c α β c'`: it makes a step `β` of its argument's step `α`. -/
  via : C → Act → Act → C → Prop
  step_iff {c P β Z} : Step (fill c P) β Z ↔ (∃ c', own c β c' ∧ Z = fill c' P) ∨
    ∃ α c' P', Step P α P' ∧ via c α β c' ∧ Z = fill c' P'
  via_tau {c β c'} : via c tau β c' ↔ β = tau ∧ c' = c
  via_timeout {c β c'} : via c timeout β c' ↔ β = timeout ∧ c' = c
  via_visible {c a c'} : ¬via c (visible a) timeout c'

namespace Context

variable {C : Type 1} (K : Context C) {c c' : C} {α β : Act}

/-- The environment that the argument meets. -/
def inner (c : C) (X : ActionSet) : ActionSet :=
  fun a => ∃ β c', Allowed (some X) β ∧ K.via c (visible a) β c'

/-- The context has nothing to do by itself. -/
def Quiet (c : C) (X : ActionSet) : Prop :=
  ∀ β c', Allowed (some X) β → ¬K.own c β c'

/-- Arguments that are related in the situation `e'` give results that are related in `e`. -/
inductive Link (c : C) : Situation → Situation → Prop where
  | pair {e : Situation} : Link c e none
  | triple {X : ActionSet} : K.Quiet c X → Link c (some X) (some (K.inner c X))

theorem lift_own (own : K.own c β c') : Step (K.fill c P) β (K.fill c' P) :=
  K.step_iff.mpr (.inl ⟨_, own, rfl⟩)

theorem lift {P'} (via : K.via c α β c') (step : Step P α P') :
    Step (K.fill c P) β (K.fill c' P') :=
  K.step_iff.mpr (.inr ⟨_, _, _, step, via, rfl⟩)

theorem lift_path (path : Path th P Q) : Path th (K.fill c P) (K.fill c Q) :=
  path.map _ (K.lift (K.via_tau.mpr ⟨rfl, rfl⟩))

theorem lift_mayStep {P'} (via : K.via c α β c') (step : MayStep th P α P') :
    MayStep th (K.fill c P) β (K.fill c' P') := by
  rcases step with step | ⟨elides, rfl⟩
  · exact .inl (K.lift via step)
  · cases α <;> simp_all [K.via_tau, K.via_timeout, MayStep]

theorem of_via_timeout (via : K.via c α timeout c') : α = timeout ∧ c' = c := by
  cases α <;> simp_all [K.via_tau, K.via_timeout, K.via_visible]

theorem allowed_inner (via : K.via c α β c') (allowed : Allowed (some X) β) :
    Allowed (some (K.inner c X)) α := by
  cases α with
  | visible a => exact .inr ⟨β, c', allowed, via⟩
  | tau => simp
  | timeout => simp_all [K.via_timeout]

theorem idles_iff : Idles (K.fill c P) X ↔ K.Quiet c X ∧ Idles P (K.inner c X) := by
  have idles {P X} : Idles P X ↔ ∀ α P', Allowed (some X) α → ¬Step P α P' := by
    grind [Ccsp.idles_iff]
  simp only [idles]
  refine ⟨fun h => ⟨fun β c' allowed own => h _ _ allowed (K.lift_own own), ?_⟩, ?_⟩
  · rintro (a | _ | _) P' allowed step
    · obtain ⟨β, c', allowed, via⟩ : K.inner c X a := by simpa using allowed
      exact h _ _ allowed (K.lift via step)
    · exact h _ _ allowed_tau (K.lift (K.via_tau.mpr ⟨rfl, rfl⟩) step)
    · simp at allowed
  · rintro ⟨quiet, h⟩ β Z allowed step
    rcases K.step_iff.mp step with ⟨c', own, _⟩ | ⟨α, c', P', step, via, _⟩
    · exact quiet _ _ allowed own
    · exact h _ _ (K.allowed_inner via allowed) step

theorem ready_inner (ready : Ready th (K.fill c P) X) : Ready th P (K.inner c X) :=
  fun environments => (K.idles_iff.mp (ready environments)).2

theorem ready_outer (ready : Ready th (K.fill c P) X) (inner : Ready th Q (K.inner c X)) :
    Ready th (K.fill c Q) X :=
  fun environments => K.idles_iff.mpr ⟨(K.idles_iff.mp (ready environments)).1, inner environments⟩

theorem Link.allowed {K : Context C} {e'} (link : K.Link c e e') (via : K.via c α β c')
    (allowed : Allowed e β) : Allowed e' α := by
  cases link with
  | pair => rintro rfl; exact allowed.ne_timeout (K.via_timeout.mp via).1
  | triple => exact K.allowed_inner via allowed

/-- The pairs and triples that the proposition is about. -/
inductive Lifted (th : Theory) : Situation → Proc → Proc → Prop where
  | mk {c : C} {e e' : Situation} {P Q : Proc} :
    K.Link c e e' → Bisim th e' P Q → Lifted th e (K.fill c P) (K.fill c Q)

theorem lifted_of_ready {M} (ready : Ready th (K.fill c M) X)
    (h : Bisim th (some (K.inner c X)) P Q) :
    K.Lifted th (some X) (K.fill c P) (K.fill c Q) := by
  by_cases environments : th.hasEnvironments
  · exact .mk (.triple (K.idles_iff.mp (ready environments)).1) h
  · exact .mk .pair (h.pair_of_no_environments environments)

theorem answers_timeout {Z} (h : Bisim th none P Q) (ready : Ready th (K.fill c P) X)
    (whole : Step (K.fill c P) timeout Z) :
    Waits th X (K.Lifted th (some X) (K.fill c P)) (K.Lifted th (some X) Z) (K.fill c Q) := by
  rcases K.step_iff.mp whole with ⟨c', own, rfl⟩ | ⟨α, c', P', step, via, rfl⟩
  · obtain ⟨Q₀, path, h, inner⟩ := h.answers.wake h (K.ready_inner ready)
    exact .last (K.lift_path path) (.mk .pair h) (K.ready_outer ready inner) (.inl (K.lift_own own))
      (.mk .pair h)
  · obtain ⟨rfl, rfl⟩ := K.of_via_timeout via
    have waits := h.answers.timeout rfl (K.ready_inner ready) step
    clear h
    induction waits with
    | last path m inner step g =>
      exact .last (K.lift_path path) (K.lifted_of_ready ready m) (K.ready_outer ready inner)
        (K.lift_mayStep via step) (K.lifted_of_ready ready g)
    | more elides path m inner step m' _ ih =>
      exact .more elides (K.lift_path path) (K.lifted_of_ready ready m) (K.ready_outer ready inner)
        (K.lift via step) (K.lifted_of_ready ready m') ih

theorem answers {e'} (link : K.Link c e e') (h : Bisim th e' P Q) :
    Answers th (K.Lifted th) e (K.fill c P) (K.fill c Q) where
  step {β Z} allowed whole := by
    rcases K.step_iff.mp whole with ⟨c', own, rfl⟩ | ⟨α, c', P', step, via, rfl⟩
    · cases link with
      | pair => exact ⟨_, _, .refl, .mk .pair h, .inl (K.lift_own own), .mk .pair h⟩
      | triple quiet => exact (quiet _ _ allowed own).elim
    · obtain ⟨Q₁, Q₂, path, before, step, next⟩ := h.answers.step (link.allowed via allowed) step
      refine ⟨_, _, K.lift_path path, .mk link before, K.lift_mayStep via step, .mk ?_ next⟩
      by_cases isTau : α = tau
      · obtain ⟨rfl, rfl⟩ := K.via_tau.mp (isTau ▸ via)
        simpa [isTau]
      · simpa [after, isTau] using Link.pair
  timeout := by
    rintro X Z rfl
    cases link
    exact K.answers_timeout h
  stable stable := by
    have inner : Stable P := fun _ step => stable _ (K.lift (K.via_tau.mpr ⟨rfl, rfl⟩) step)
    obtain ⟨Q₀, path, h, offers⟩ := h.answers.stable inner
    refine ⟨_, K.lift_path path, .mk link h, fun β Z allowed whole => ?_⟩
    rcases K.step_iff.mp whole with ⟨c', own, rfl⟩ | ⟨α, c', Q', step, via, rfl⟩
    · exact ⟨_, K.lift_own own⟩
    · obtain ⟨P', step⟩ := offers α Q' (link.allowed via allowed) step
      exact ⟨_, K.lift via step⟩
  trigger := by
    rintro X rfl ready
    have h : Bisim th (some (K.inner c X)) P Q := by
      cases link with
      | pair => exact h.settle _
      | triple => exact h
    obtain ⟨Q₀, path, h, inner⟩ := h.answers.trigger rfl (K.ready_inner ready)
    exact ⟨_, K.lift_path path, .mk .pair h, K.ready_outer ready inner⟩

theorem Lifted.bisim {K : Context C} (h : K.Lifted th e P Q) : Bisim th e P Q :=
  Bisim.coinduction (K.Lifted th) (fun ⟨link, h⟩ => .mk link h.symm)
    (fun _ _ _ ⟨link, h⟩ => (K.answers link h).mono fun _ _ _ => .own) h

theorem bisim (c : C) (h : Bisim th none P Q) : Bisim th e (K.fill c P) (K.fill c Q) :=
  (Lifted.mk .pair h).bisim

/-- A first step of the whole comes from a first step of the argument, in a situation in which it is
enough to match that. -/
theorem fires (fires : Fires th (K.fill c P) β e) (via : K.via c α β c') :
    ∃ e', Fires th P α e' ∧ ∀ {A B}, Bisim th e' A B → Bisim th e (K.fill c' A) (K.fill c' B) := by
  cases fires with
  | action allowed =>
    exact ⟨none, .action ((Link.pair (e := none)).allowed via allowed), K.bisim c'⟩
  | timeout ready =>
    obtain ⟨rfl, rfl⟩ := K.of_via_timeout via
    exact ⟨_, .timeout (K.ready_inner ready), fun h => (K.lifted_of_ready ready h).bisim⟩

end Context

/-! ## The contexts -/

def Context.hide (I : ActionSet) : Context PUnit where
  fill _ := .hide I
  own _ _ _ := False
  via _ α β _ := ¬α.In I ∧ β = α ∨ α.In I ∧ β = tau
  step_iff := by simp [step_hide]
  via_tau := by simp
  via_timeout := by simp
  via_visible := by simp

def Context.rename (R : Name → Name → Prop) : Context PUnit where
  fill _ := .rename R
  own _ _ _ := False
  via _ α β _ := α.Renames R β
  step_iff := by simp [step_rename]
  via_tau := by simp [Renames]
  via_timeout := by simp [Renames]
  via_visible := by simp [Renames]

def Context.parLeft (S : ActionSet) : Context Proc where
  fill Q P := par S P Q
  own Q β Q' := Step Q β Q' ∧ ¬β.In S
  via Q α β Q' := β = α ∧ (¬α.In S ∧ Q' = Q ∨ α.In S ∧ Step Q α Q')
  step_iff := by simp only [step_par]; grind
  via_tau := by simp
  via_timeout := by simp
  via_visible := by simp

def Context.parRight (S : ActionSet) : Context Proc :=
  { Context.parLeft S with
    fill := par S
    step_iff := by simp only [step_par, parLeft]; grind }

theorem Bisim.par {P' Q' S} (left : Bisim th none P P') (right : Bisim th none Q Q') :
    Bisim th e (par S P Q) (par S P' Q') :=
  ((Context.parLeft S).bisim Q left).trans ((Context.parRight S).bisim P' right)

/-! ## `θ` -/

variable {L U : ActionSet}

theorem theta_of_idles (idles : Idles P L) : Rooted th (theta L U P) P :=
  .of_same_steps fun α Z => by have := idles.stable; grind [step_theta, Stable]

theorem step_theta_tau {P'} (step : Step P tau P') : Step (theta L U P) tau (theta L U P') :=
  step_theta.mpr (.inl ⟨_, step, rfl, rfl⟩)

theorem mayStep_theta_tau {P'} (step : MayStep th P tau P') :
    MayStep th (theta L U P) tau (theta L U P') :=
  step.imp step_theta_tau (.imp_right (congrArg _))

/-- If `P` idles, so does a state that `Q` reaches. -/
theorem Bisim.idles (h : Bisim th e P Q) (idles : Idles P L) (situation : e = none ∨ e = some L) :
    ∃ Q₀, Path th Q Q₀ ∧ Bisim th none P Q₀ ∧ Idles Q₀ L := by
  obtain ⟨Q₁, path, h⟩ : ∃ Q₁, Path th Q Q₁ ∧ Bisim th none P Q₁ := by
    rcases situation with rfl | rfl
    · exact ⟨Q, .refl, h⟩
    · exact (h.answers.trigger rfl fun _ => idles).imp fun _ => .imp_right And.left
  obtain ⟨Q₀, rest, h, offers⟩ := h.answers.stable idles.stable
  exact ⟨Q₀, path.trans rest, h, offers.idles idles⟩

/-- `θ_L^U` keeps a pair related, and `θ_X` makes a pair of a triple for `X`. -/
theorem Bisim.theta (h : Bisim th e P Q) (situation : e = none ∨ e = some L ∧ U = L) :
    Bisim th none (theta L U P) (theta L U Q) := by
  have lower : e = none ∨ e = some L := situation.imp_right And.left
  have allows {α} (within : α.In U) : Allowed e α := by grind
  refine coinduction
    (fun e' A B => e' = none ∧ ∃ P Q, A = .theta L U P ∧ B = .theta L U Q ∧ Bisim th e P Q)
    (fun ⟨pair, P, Q, a, b, h⟩ => ⟨pair, Q, P, b, a, h.symm⟩) ?_ ⟨rfl, P, Q, rfl, rfl, h⟩
  rintro _ _ _ ⟨rfl, P, Q, rfl, rfl, h⟩
  by_cases idles : Idles P L
  -- Then `θ` has no effect on `P`, nor on the state that `Q` comes to rest in.
  · obtain ⟨Q₀, path, h, idles₀⟩ := h.idles idles lower
    have h := ((theta_of_idles (U := U) idles).bisim.trans h).trans
      (theta_of_idles (U := U) idles₀).bisim.symm
    exact h.answers_extended.prepend (path.map _ step_theta_tau)
  refine ⟨fun {α Z} _ whole => ?_, fun _ _ step => by grind [step_theta], fun stable => ?_, nofun⟩
  · rcases step_theta.mp whole with ⟨P', step, rfl, rfl⟩ | ⟨step, within⟩
    · obtain ⟨Q₁, Q₂, path, before, step, next⟩ := h.answers.step allowed_tau step
      exact ⟨_, _, path.map _ step_theta_tau, .own ⟨rfl, _, _, rfl, rfl, before⟩,
        mayStep_theta_tau step, .own ⟨rfl, _, _, rfl, rfl, after_tau (e := e) ▸ next⟩⟩
    · have within := within.resolve_right idles
      obtain ⟨Q₁, Q₂, path, before, step, next⟩ := h.answers.step (allows within) step
      obtain ⟨a, rfl⟩ : ∃ a, α = visible a := by cases α <;> simp_all
      exact ⟨_, Q₂, path.map _ step_theta_tau, .own ⟨rfl, _, _, rfl, rfl, before⟩,
        .inl (by grind [step_theta, MayStep]), .known next⟩
  · have stable : Stable P := fun _ step => stable _ (step_theta_tau step)
    obtain ⟨Q₀, path, h, offers⟩ := h.answers.stable stable
    have stable₀ := offers.stable stable
    have busy : ¬Idles Q₀ L := fun idles₀ =>
      have ⟨P₀, path, _, idles'⟩ := h.symm.idles idles₀ lower
      idles (path.eq_of_stable stable ▸ idles')
    refine ⟨_, path.map _ step_theta_tau, .own ⟨rfl, _, _, rfl, rfl, h⟩, fun α Z _ step => ?_⟩
    rcases step_theta.mp step with ⟨_, step, rfl, _⟩ | ⟨step, within⟩
    · exact (stable₀ _ step).elim
    · have within := within.resolve_right busy
      exact (offers α Z (allows within) step).imp fun _ step =>
        step_theta.mpr (.inr ⟨step, .inl within⟩)

/-- In the environment `X`, the operator `θ_X` changes nothing. -/
theorem bisim_theta_self (environments : th.hasEnvironments) :
    Bisim th (some X) P (theta X X P) := by
  refine Bisim.coinduction (fun e A B => e = some X ∧ (B = theta X X A ∨ A = theta X X B))
    (fun h => h.imp_right Or.symm) ?_ ⟨rfl, .inl rfl⟩
  rintro _ A B ⟨rfl, related⟩
  have trigger {A B} (related : B = theta X X A ∨ A = theta X X B) (idles : Idles A X) :
      Rooted th A B := by
    rcases related with rfl | rfl
    · exact (theta_of_idles idles).symm
    · refine theta_of_idles fun α Z step => ⟨?_, fun within => ?_⟩
      · rintro rfl; exact idles.stable _ (step_theta_tau step)
      · exact (idles α Z (step_theta.mpr (.inr ⟨step, .inl within⟩))).2 within
  have onStep {A B α A'} (related : B = theta X X A ∨ A = theta X X B)
    (allowed : Allowed (some X) α)
      (step : Step A α A') : ∃ B', Step B α B' ∧
        (α = tau ∧ (B' = theta X X A' ∨ A' = theta X X B') ∨ α ≠ tau ∧ B' = A') := by
    rcases related with rfl | rfl
    · rcases allowed with rfl | within
      · exact ⟨_, step_theta_tau step, by simp⟩
      · exact ⟨A', step_theta.mpr (.inr ⟨step, .inl within⟩), by grind⟩
    · grind [step_theta, idles_iff]
  refine ⟨fun {α A'} allowed step => ?_, nofun, fun _ => ?_, ?_⟩
  · obtain ⟨B', step, next⟩ := onStep related allowed step
    refine ⟨B, B', .refl, .own ⟨rfl, related⟩, .inl step, ?_⟩
    rcases next with ⟨rfl, next⟩ | ⟨_, rfl⟩
    · exact .own ⟨rfl, next⟩
    · exact .known .refl
  · exact ⟨B, .refl, .own ⟨rfl, related⟩,
      fun _ _ allowed step => (onStep related.symm allowed step).imp fun _ => And.left⟩
  · rintro _ ⟨⟩ ready
    have h := trigger related (ready environments)
    exact ⟨B, .refl, .known h.bisim, (FirstSteps.offersNoMore h.2).ready ready⟩

/-- Proposition `prop:time-out bisim`, part 2. -/
theorem bisim_theta_iff (environments : th.hasEnvironments) :
    Bisim th none (theta X X P) (theta X X Q) ↔ Bisim th (some X) P Q :=
  ⟨fun h => ((bisim_theta_self environments).trans (h.settle _)).trans
    (bisim_theta_self environments).symm, (·.theta (.inr ⟨rfl, rfl⟩))⟩

end Ccsp
