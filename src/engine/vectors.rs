//! Chooses vector instructions at run time, so that one build runs on any processor.

/// Evaluates an expression with a `fearless_simd` token: AVX2 if `$allowed` and the processor has
/// it, else the baseline of the target. Only code that is inlined into it gains.
macro_rules! vectorized {
    ($allowed:expr, |$simd:ident| $body:expr) => {{
        use fearless_simd::Level;
        // `dispatch!` would add SSE4.2 and AVX-512 builds, which the tests do not run.
        #[cfg(target_arch = "x86_64")]
        match Level::new().as_avx2().filter(|_| $allowed) {
            Some($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            None => {
                let $simd = Level::baseline().as_sse2().expect("x86-64 has SSE2");
                $body
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        {
            let _ = $allowed;
            fearless_simd::dispatch!(Level::baseline(), $simd => $body)
        }
    }};
}
pub(crate) use vectorized;
