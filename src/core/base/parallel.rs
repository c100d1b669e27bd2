//! Parallel work whose order matters, on rayon's threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

/// Maps `0..count` on every idle thread, and *starts* the items in order.
///
/// That lets the longest clips go first, and makes a [`Turnstile`] safe. The calling thread always
/// works, so an inner call only gains helpers once the outer one has run out of items.
pub fn map_in_order<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    map_in_turn(&Vec::from_iter(0..count), &work)
}

/// Maps `0..weights.len()` in parallel, the heaviest first. The results are in the items' order.
pub fn map_heaviest_first<T: Send>(weights: &[u64], work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut order = Vec::from_iter(0..weights.len());
    order.sort_by_cached_key(|&item| -(weights[item] as i64));
    map_in_turn(&order, &work)
}

fn map_in_turn<T: Send>(order: &[usize], work: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    let results: Vec<Mutex<Option<T>>> = order.iter().map(|_| Mutex::new(None)).collect();
    run_in_turn(order, &|item| {
        let result = work(item);
        *results[item].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
    });
    results.into_iter().filter_map(|result| result.into_inner().ok()?).collect()
}

fn run_in_turn(order: &[usize], work: &(dyn Fn(usize) + Sync)) {
    let next = AtomicUsize::new(0);
    let worker = || {
        while let Some(&item) = order.get(next.fetch_add(1, Ordering::Relaxed)) {
            work(item);
        }
    };
    rayon::in_place_scope(|scope| {
        for _ in 1..rayon::current_num_threads().min(order.len()) {
            scope.spawn(|_| worker());
        }
        worker();
    });
}

/// State that the items of a [`map_in_order`] visit one at a time, in order.
///
/// Every item must pass exactly once, and must not wait for rayon work before it has.
pub struct Turnstile<T> {
    state: Mutex<T>,
    turn: AtomicUsize,
    turned: Condvar,
}

impl<T> Turnstile<T> {
    pub fn new(state: T) -> Self {
        Self { state: Mutex::new(state), turn: AtomicUsize::new(0), turned: Condvar::new() }
    }

    pub fn pass<R>(&self, index: usize, visit: impl FnOnce(&mut T) -> R) -> R {
        let waiting = || self.turn.load(Ordering::Acquire) != index;
        // The wait is usually shorter than it takes to sleep and wake.
        for _ in 0..2000 {
            if !waiting() {
                break;
            }
            std::thread::yield_now();
        }
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let mut state =
            self.turned.wait_while(state, |_| waiting()).unwrap_or_else(PoisonError::into_inner);
        let result = visit(&mut state);
        self.turn.store(index + 1, Ordering::Release);
        self.turned.notify_all();
        result
    }

    pub fn into_inner(self) -> T {
        self.state.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nested_items_pass_a_turnstile_in_order() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        let visits = pool.install(|| {
            map_in_order(7, |_| {
                let turnstile = Turnstile::new(Vec::new());
                map_in_order(200, |index| turnstile.pass(index, |seen| seen.push(index)));
                turnstile.into_inner()
            })
        });
        assert_eq!(visits, vec![(0..200).collect::<Vec<_>>(); 7]);
    }
}
