//! What JavaScript can call in the prover's module.

use wasm_bindgen::prelude::wasm_bindgen;

#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

#[wasm_bindgen]
extern "C" {
    /// The worker defines this. A panic ends in a trap, which has no message of its own.
    #[wasm_bindgen(js_name = notePanic)]
    fn note_panic(message: &str);
}

#[wasm_bindgen]
pub struct Prover(ccsp::Playground);

#[wasm_bindgen]
impl Prover {
    pub fn start() -> Prover {
        std::panic::set_hook(Box::new(|panic| note_panic(&panic.to_string())));
        Prover(ccsp::Playground::default())
    }

    /// The request and the answer are JSON.
    pub fn answer(&mut self, request: &str) -> String {
        self.0.answer(request)
    }
}
