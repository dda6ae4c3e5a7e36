//! The pages that people use in a browser. They work through the HTTP API alone.

pub fn routes() -> axum::Router {
    axum::Router::new()
}
