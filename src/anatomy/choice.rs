/// A choice, and why it was made.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Choice<T> {
    pub value: T,
    pub reason: &'static str,
}

pub(super) const GIVEN: &str = "as given";

impl<T> Choice<T> {
    pub(super) fn new(value: T, reason: &'static str) -> Self {
        Self { value, reason }
    }

    pub(super) fn stated(value: Option<T>) -> Option<Self> {
        value.map(|value| Self::new(value, "as the format states"))
    }

    pub(super) fn given(value: Option<T>) -> Option<Self> {
        value.map(|value| Self::new(value, GIVEN))
    }
}
