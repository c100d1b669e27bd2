//! Clips in a run mostly share their skeleton and columns, so a thread keeps what it last made of
//! them. With short clips, working it out afresh costs as much as the frames do.

use std::cell::RefCell;

use super::Result;

pub struct OneEntryCache<Key, Value>(RefCell<Option<(Key, Value)>>);

impl<Key, Value: Clone> OneEntryCache<Key, Value> {
    pub const fn new() -> Self {
        Self(RefCell::new(None))
    }

    /// The kept value, if its key is the one wanted.
    pub fn get(&self, is_wanted: impl FnOnce(&Key) -> bool) -> Option<Value> {
        let entry = self.0.borrow();
        entry.as_ref().filter(|(key, _)| is_wanted(key)).map(|(_, value)| value.clone())
    }

    /// The kept value if it has this key, or else what `make` gives.
    pub fn get_or_try(&self, key: Key, make: impl FnOnce() -> Result<Value>) -> Result<Value>
    where
        Key: PartialEq,
    {
        match self.get(|known| *known == key) {
            Some(value) => Ok(value),
            None => Ok(self.insert(key, make()?)),
        }
    }

    pub fn insert(&self, key: Key, value: Value) -> Value {
        self.0.replace(Some((key, value.clone())));
        value
    }
}

impl<Key, Value: Clone> Default for OneEntryCache<Key, Value> {
    fn default() -> Self {
        Self::new()
    }
}
