import Ccsp.Paper.Equivalence

/-!
# A colouring that passes the three tests is a bisimulation

This is the idea behind the rule `colouring`, for any transition system with a colour for each
state. `docs/beyond.md` has an example.

After a time-out, states are compared by their *views*, which leave out what the environment blocks.
The kernel builds views in a particular way. Here they are any numbering of the states that passes
the test of offers, so that construction needs no proof. The colours themselves are such a
numbering.

Two states form a pair if they have the same colour. They form a triple with `X` if they have the
same view, under some knowledge that `X` agrees with.
-/

namespace Ccsp.Beyond

open Act

/-- `Reach next s s'`: any number of steps by `next` lead from `s` to `s'`. -/
inductive Reach {σ : Type} (next : σ → List σ) : σ → σ → Prop where
  | refl {s} : Reach next s s
  | step {s s' s''} : s' ∈ next s → Reach next s' s'' → Reach next s s''

theorem Reach.trans {σ} {next : σ → List σ} {a b c} (h : Reach next a b) (h' : Reach next b c) :
    Reach next a c := by
  induction h with
  | refl => exact h'
  | step step _ ih => exact .step step (ih h')

/-- Each test asks whether states reach the same offers by inert steps. -/
structure Test (σ ο : Type) where
  inert : σ → List σ
  offers : σ → List ο

/-- `q` reaches all that `p` offers. -/
def Test.Passes {σ ο} (test : Test σ ο) (p q : σ) : Prop :=
  ∀ offer ∈ test.offers p, ∃ q', Reach test.inert q q' ∧ offer ∈ test.offers q'

structure Coloured (σ : Type) where
  theory : Theory
  edges : σ → List (Act × σ)
  colour : σ → Nat

/-- For some actions, whether the environment allows them. -/
abbrev Knowledge := Name → Option Bool

def Knowledge.AgreesWith (known : Knowledge) (X : ActionSet) : Prop :=
  ∀ a isAllowed, known a = some isAllowed → (X a ↔ isAllowed)

inductive Offer where
  /-- A visible step, with the colour that it leads to. -/
  | action (a : Name) (colour : Nat)
  /-- A `τ`-step that is not inert, with the view that it leads to. -/
  | silent (view : Nat)
  | stable
  /-- The state may idle. The environment can then change, so its colour counts. -/
  | idle (colour : Nat)
  deriving DecidableEq, Hashable

namespace Coloured

variable {σ : Type} (G : Coloured σ)

def process (s : σ) : Proc :=
  .state (fun s α s' => (α, s') ∈ G.edges s) s

def isStable (s : σ) : Bool :=
  (G.edges s).all (·.1 ≠ tau)

def mayTimeOut (s : σ) : Bool :=
  !G.theory.hasEnvironments || G.isStable s

def mayIdle (known : Knowledge) (s : σ) : Bool :=
  !G.theory.hasEnvironments || (G.edges s).all fun
    | (visible a, _) => known a ≠ some true
    | (α, _) => α ≠ tau

/-- Test 1. -/
def offersTest (known : Knowledge) (view : σ → Nat) : Test σ Offer where
  inert s := (G.edges s).filterMap fun (α, s') => if α = tau ∧ G.theory.elides tau ∧
    view s' = view s then some s' else none
  offers s :=
    (if G.isStable s then [.stable] else []) ++
      (if G.mayIdle known s then [.idle (G.colour s)] else []) ++
      (G.edges s).filterMap fun
        | (visible a, s') => if known a = some false then none else some (.action a (G.colour s'))
        | (tau, s') => if G.theory.elides tau ∧ view s' = view s then none
          else some (.silent (view s'))
        | (timeout, _) => none

/-- States with the same view pass Test 1. -/
def IsViewing (known : Knowledge) (view : σ → Nat) : Prop :=
  ∀ p q, view p = view q → (G.offersTest known view).Passes p q

/-- Test 2. The offers are the views after the time-outs that are not inert. -/
def exitsTest (view : σ → Nat) : Test σ Nat where
  inert s := (G.edges s).filterMap fun (α, s') =>
    if G.theory.elides α ∧ view s' = view s ∧ (α = timeout → G.mayTimeOut s) then some s' else none
  offers s := (G.edges s).filterMap fun (α, s') =>
    if α = timeout ∧ G.mayTimeOut s ∧
      ¬(G.theory.elides timeout ∧ view s' = view s) then some (view s') else none

inductive Related : Situation → Proc → Proc → Prop where
  | colour {e : Situation} {p q : σ} :
    G.colour p = G.colour q → Related e (G.process p) (G.process q)
  | view {known : Knowledge} {view : σ → Nat} {X : ActionSet} {p q : σ} : G.IsViewing known view →
      known.AgreesWith X → view p = view q → Related (some X) (G.process p) (G.process q)

/-- `q` answers each time-out of `p` in the environment `X`. -/
def Exits (X : ActionSet) (p q : σ) : Prop :=
  Ready G.theory (G.process p) X → ∀ Z, Step (G.process p) timeout Z →
    Waits G.theory X (G.Related (some X) (G.process p)) (G.Related (some X) Z) (G.process q)

variable {G} {known : Knowledge} {view : σ → Nat} {p q s : σ} {X : ActionSet}

theorem step_process {α Z} : Step (G.process s) α Z ↔
    ∃ s', (α, s') ∈ G.edges s ∧ Z = G.process s' :=
  step_state

theorem step_of_edge {α s'} (h : (α, s') ∈ G.edges s) : Step (G.process s) α (G.process s') :=
  step_process.mpr ⟨_, h, rfl⟩

theorem isStable_iff : G.isStable s ↔ Stable (G.process s) := by
  simp only [isStable, Stable, step_process, List.all_eq_true]
  exact ⟨by grind, fun h (α, s') _ => by have := h (G.process s'); grind⟩

theorem mayTimeOut_of_ready (ready : Ready G.theory (G.process s) X) : G.mayTimeOut s := by
  by_cases h : G.theory.hasEnvironments <;> simp_all [mayTimeOut, isStable_iff]
  exact (ready h).stable

theorem mem_offers {offer} : offer ∈ (G.offersTest known view).offers s ↔ match offer with
    | .stable => Stable (G.process s)
    | .idle colour => G.mayIdle known s ∧ G.colour s = colour
    | .action a colour => known a ≠ some false ∧ ∃ s', (visible a, s') ∈ G.edges s ∧
      G.colour s' = colour
    | .silent w => ∃ s', (tau, s') ∈ G.edges s ∧ ¬(G.theory.elides tau ∧ view s' = view s) ∧
      view s' = w := by
  simp only [offersTest, List.mem_append, List.mem_filterMap, ← isStable_iff]
  constructor
  · rintro ((h | h) | ⟨⟨_ | _ | _, s'⟩, member, h⟩) <;> grind
  · cases offer
    · exact fun ⟨_, s', member, _⟩ => .inr ⟨_, member, by grind⟩
    · exact fun ⟨s', member, _⟩ => .inr ⟨_, member, by grind⟩
    all_goals grind

theorem path_of_reach (h : Reach (G.offersTest known view).inert p q) :
    Path G.theory (G.process p) (G.process q) ∧ view q = view p := by
  induction h with
  | refl => exact ⟨.refl, rfl⟩
  | @step s s' _ step _ ih =>
    obtain ⟨edge, elides, same⟩ :
        (tau, s') ∈ G.edges s ∧ G.theory.elides tau ∧ view s' = view s := by
      simp only [offersTest, List.mem_filterMap] at step; grind
    exact ⟨.step elides (step_of_edge edge) ih.1, ih.2.trans same⟩

namespace IsViewing

variable (viewing : G.IsViewing known view)
include viewing

theorem reaches {offer} (same : view p = view q) (h : offer ∈ (G.offersTest known view).offers p) :
    ∃ q', Path G.theory (G.process q) (G.process q') ∧ view p = view q' ∧
        offer ∈ (G.offersTest known view).offers q' :=
  have ⟨q', reach, h⟩ := viewing p q same offer h
  ⟨q', (path_of_reach reach).1, same.trans (path_of_reach reach).2.symm, h⟩

theorem silent {p'} (same : view p = view q) (edge : (tau, p') ∈ G.edges p) : ∃ q₁ q₂,
    Path G.theory (G.process q) (G.process q₁) ∧ view p = view q₁ ∧
      MayStep G.theory (G.process q₁) tau (G.process q₂) ∧ view p' = view q₂ := by
  by_cases inert : G.theory.elides tau ∧ view p' = view p
  · exact ⟨q, q, .refl, same, .inr ⟨inert.1, rfl⟩, inert.2.trans same⟩
  obtain ⟨q₁, path, before, h⟩ :=
    viewing.reaches (offer := .silent (view p')) same (mem_offers.mpr ⟨p', edge, inert, rfl⟩)
  obtain ⟨q₂, edge, _, next⟩ := mem_offers.mp h
  exact ⟨q₁, q₂, path, before, .inl (step_of_edge edge), next.symm⟩

theorem action {a p'} (same : view p = view q) (edge : (visible a, p') ∈ G.edges p)
    (open_ : known a ≠ some false) :
    ∃ q₁ q₂, Path G.theory (G.process q) (G.process q₁) ∧ view p = view q₁ ∧
      Step (G.process q₁) (visible a) (G.process q₂) ∧ G.colour p' = G.colour q₂ := by
  obtain ⟨q₁, path, before, h⟩ :=
    viewing.reaches (offer := .action a (G.colour p')) same (mem_offers.mpr ⟨open_, p', edge, rfl⟩)
  obtain ⟨_, q₂, edge, next⟩ := mem_offers.mp h
  exact ⟨q₁, q₂, path, before, step_of_edge edge, next.symm⟩

/-- Of two stable states with the same view, neither offers more than the other. -/
theorem offersNoMore {e} (unblocked : ∀ a, Allowed e (visible a) → known a ≠ some false)
    (same : view p = view q)
    (stableP : Stable (G.process p)) (stableQ : Stable (G.process q)) :
        OffersNoMore e (G.process q) (G.process p) := by
  intro α Z allowed step
  obtain ⟨q', edge, rfl⟩ := step_process.mp step
  cases α with
  | tau => exact (stableQ _ step).elim
  | timeout => exact absurd rfl allowed.ne_timeout
  | visible a =>
    obtain ⟨p₁, p₂, path, _, step, _⟩ := viewing.action same.symm edge (unblocked a allowed)
    exact ⟨_, path.eq_of_stable stableP ▸ step⟩

theorem stable {e} (unblocked : ∀ a, Allowed e (visible a) → known a ≠ some false)
    (same : view p = view q)
    (stable : Stable (G.process p)) :
      ∃ q₀, Path G.theory (G.process q) (G.process q₀) ∧ view p = view q₀ ∧
      OffersNoMore e (G.process q₀) (G.process p) :=
  have ⟨q₀, path, same, h⟩ := viewing.reaches (offer := .stable) same (mem_offers.mpr stable)
  ⟨q₀, path, same, viewing.offersNoMore unblocked same stable (mem_offers.mp h)⟩

omit viewing in
theorem unblocked (agrees : known.AgreesWith X) (a) (allowed : Allowed (some X) (visible a)) :
    known a ≠ some false := by
  have := agrees a false
  grind

theorem ready (agrees : known.AgreesWith X) (same : view p = view q)
    (ready : Ready G.theory (G.process p) X)
    (may : G.mayTimeOut q) : Ready G.theory (G.process q) X := fun environments α Z step => by
  have stable : Stable (G.process q) := by simpa [mayTimeOut, environments, isStable_iff] using may
  have idles := ready environments
  have := viewing.offersNoMore (unblocked agrees) same idles.stable stable α Z
  grind [idles_iff]

/-- Test 2 gives the clause for time-outs. -/
theorem exits (agrees : known.AgreesWith X) (same : view p = view q) (may : G.mayTimeOut q)
    (passes : (G.exitsTest view).Passes p q) : G.Exits X p q := by
  intro ready Z step
  obtain ⟨p', edge, rfl⟩ := step_process.mp step
  have related {p q} (same : view p = view q) := Related.view viewing agrees same
  by_cases inert : G.theory.elides timeout ∧ view p' = view p
  · exact .last .refl (related same) (viewing.ready agrees same ready may) (.inr ⟨inert.1, rfl⟩)
      (related (inert.2.trans same))
  obtain ⟨last, reach, offer⟩ := passes (view p')
    (List.mem_filterMap.mpr ⟨_, edge, if_pos ⟨rfl, mayTimeOut_of_ready ready, inert⟩⟩)
  clear may passes
  induction reach with
  | @refl q =>
    obtain ⟨q', edge, may, next⟩ :
        ∃ q', (timeout, q') ∈ G.edges q ∧ G.mayTimeOut q ∧ view p' = view q' := by
      simp only [exitsTest, List.mem_filterMap] at offer; grind
    exact .last .refl (related same) (viewing.ready agrees same ready may)
      (.inl (step_of_edge edge)) (related next)
  | @step q q' _ inert _ ih =>
    obtain ⟨α, edge, elides, next, may⟩ :
      ∃ α, (α, q') ∈ G.edges q ∧ G.theory.elides α ∧ view q' = view q ∧
        (α = timeout → G.mayTimeOut q) := by
      simp only [exitsTest, List.mem_filterMap] at inert; grind
    have same' := same.trans next.symm
    cases α with
    | visible => simp at elides
    | tau => exact (ih same' offer).prepend (.single elides (step_of_edge edge))
    | timeout =>
      exact .more elides .refl (related same) (viewing.ready agrees same ready (may rfl))
        (step_of_edge edge)
        (related same') (ih same' offer)

end IsViewing

theorem agreesWith_nothing : Knowledge.AgreesWith (fun _ => none) X := nofun

/-- What Tests 1 and 2 have shown. -/
structure Passes (G : Coloured σ) : Prop where
  offers : G.IsViewing (fun _ => none) G.colour
  exits : ∀ X p q, G.colour p = G.colour q → G.mayTimeOut q → G.Exits X p q

theorem Passes.wake (passes : G.Passes) (same : G.colour p = G.colour q)
    (ready : Ready G.theory (G.process p) X) :
    ∃ q₀, Path G.theory (G.process q) (G.process q₀) ∧ G.colour p = G.colour q₀ ∧
        Ready G.theory (G.process q₀) X := by
  by_cases environments : G.theory.hasEnvironments
  · obtain ⟨q₀, path, same, offers⟩ :=
      passes.offers.stable (e := none) (by simp) same (ready environments).stable
    exact ⟨q₀, path, same, offers.ready ready⟩
  · exact ⟨q, .refl, same, (absurd · environments)⟩

/-- The clauses for actions and for stability, for pairs and triples alike. -/
theorem IsViewing.answers {e} (viewing : G.IsViewing known view) (same : view p = view q)
    (unblocked : ∀ a, Allowed e (visible a) → known a ≠ some false)
    (related : ∀ {p q}, view p = view q → G.Related e (G.process p) (G.process q))
    (onTimeout : ∀ {X Z}, e = none → Ready G.theory (G.process p) X → Step (G.process p) timeout Z →
      Waits G.theory X (G.Related (some X) (G.process p)) (G.Related (some X) Z) (G.process q))
    (onTrigger : ∀ {X}, e = some X → Ready G.theory (G.process p) X →
      ∃ Q₀, Path G.theory (G.process q) Q₀ ∧ G.Related none (G.process p) Q₀ ∧
        Ready G.theory Q₀ X) :
    Answers G.theory G.Related e (G.process p) (G.process q) where
  step {α _} allowed step := by
    obtain ⟨p', edge, rfl⟩ := step_process.mp step
    cases α with
    | timeout => exact absurd rfl allowed.ne_timeout
    | tau =>
      obtain ⟨_, _, path, before, step, next⟩ := viewing.silent same edge
      exact ⟨_, _, path, related before, step, related next⟩
    | visible a =>
      obtain ⟨_, _, path, before, step, next⟩ := viewing.action same edge (unblocked a allowed)
      exact ⟨_, _, path, related before, .inl step, .colour next⟩
  timeout := onTimeout
  stable stable :=
    have ⟨_, path, same, offers⟩ := viewing.stable unblocked same stable
    ⟨_, path, related same, offers⟩
  trigger := onTrigger

theorem Passes.bisim (passes : G.Passes) {e P Q} (h : G.Related e P Q) : Bisim G.theory e P Q := by
  refine Bisim.coinduction G.Related ?_ (fun e P Q h => Answers.mono ?_ fun _ _ _ => .own) h
  · rintro _ _ _ (same | ⟨viewing, agrees, same⟩)
    · exact .colour same.symm
    · exact .view viewing agrees same.symm
  cases h with
  | colour same =>
    refine passes.offers.answers same (by simp) .colour (fun _ ready step => ?_) fun _ ready =>
      ?_ <;>
      obtain ⟨q₀, path, same, ready₀⟩ := passes.wake same ready
    · exact (passes.exits _ _ _ same (mayTimeOut_of_ready ready₀) ready _ step).prepend path
    · exact ⟨_, path, .colour same, ready₀⟩
  | @view known view X p q viewing agrees same =>
    refine viewing.answers same (IsViewing.unblocked agrees) (.view viewing agrees) nofun ?_
    rintro _ ⟨⟩ ready
    have mayIdle : G.mayIdle known p := by
      simp only [mayIdle, Bool.or_eq_true, Bool.not_eq_true', List.all_eq_true]
      refine (Bool.eq_false_or_eq_true _).symm.imp_right fun environments (α, _) edge => ?_
      have := ready environments α _ (step_of_edge edge)
      cases α with
      | visible a => have := agrees a true; grind
      | _ => simp_all
    obtain ⟨q₁, path, _, h⟩ :=
      viewing.reaches (offer := .idle (G.colour p)) same (mem_offers.mpr ⟨mayIdle, rfl⟩)
    obtain ⟨q₀, rest, same, ready₀⟩ := passes.wake (mem_offers.mp h).2.symm ready
    exact ⟨_, path.trans rest, .colour same, ready₀⟩

/-- Test 3, for one direction: `q` matches each first step of `p` that has this label. -/
def MatchesFirst (G : Coloured σ) (e : Situation) (labels : Act → Prop) (p q : σ) : Prop :=
  ∀ α p', labels α → (α, p') ∈ G.edges p → ∃ q', (α, q') ∈ G.edges q ∧
    G.Related e (G.process p') (G.process q')

theorem Passes.firstSteps (passes : G.Passes) (actions : G.MatchesFirst none (· ≠ timeout) p q)
    (timeouts : ∀ X, Ready G.theory (G.process p) X → G.MatchesFirst (some X) (· = timeout) p q) :
    FirstSteps G.theory (Bisim G.theory) (G.process p) (G.process q) := by
  intro α e Z fires step
  obtain ⟨p', edge, rfl⟩ := step_process.mp step
  obtain ⟨q', edge, related⟩ :
      ∃ q', (α, q') ∈ G.edges q ∧ G.Related e (G.process p') (G.process q') := by
    cases fires with
    | action h => exact actions _ _ h edge
    | timeout ready => exact timeouts _ ready _ _ rfl edge
  exact ⟨_, step_of_edge edge, passes.bisim related⟩

theorem MatchesFirst.ready (h : G.MatchesFirst none (· ≠ timeout) q p)
    (ready : Ready G.theory (G.process p) X) :
    Ready G.theory (G.process q) X := by
  refine OffersNoMore.ready (fun α _ allowed step => ?_) ready
  obtain ⟨_, edge, _⟩ := step_process.mp step
  exact (h α _ allowed edge).elim fun _ answer => ⟨_, step_of_edge answer.1⟩

end Coloured

end Ccsp.Beyond
