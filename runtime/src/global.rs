//! Process-wide state for a program with one thread.

#[repr(transparent)]
#[cfg(not(test))]
pub(crate) struct SingleThreaded<T>(pub(crate) T);

// SAFETY: Leaf cannot start a thread, and C code is never given a way to call into Leaf.
#[cfg(not(test))]
unsafe impl<T> Sync for SingleThreaded<T> {}

/// Defines a function that gives the one value of its kind, optionally exported as a symbol.
/// Tests run in parallel, so there each thread has its own.
macro_rules! global {
    ($(#[$doc:meta])* $vis:vis fn $name:ident() -> $type:ty = $value:expr $(, as $symbol:literal)?) => {
        $(#[$doc])*
        #[inline(always)]
        $vis fn $name() -> &'static $type {
            #[cfg(not(test))]
            {
                $(#[unsafe(export_name = $symbol)])?
                static VALUE: $crate::global::SingleThreaded<$type> =
                    $crate::global::SingleThreaded($value);
                &VALUE.0
            }
            #[cfg(test)]
            {
                thread_local!(static VALUE: &'static $type = Box::leak(Box::<$type>::new($value)));
                VALUE.with(|value| *value)
            }
        }
    };
}

pub(crate) use global;
