use crate::base::parallel::map_heaviest_first;

/// Hears how a run is going.
pub(crate) trait Progress: Sync {
    /// A pass over this many bytes of input begins.
    fn start(&self, pass: &'static str, bytes: u64);
    fn advance(&self, bytes: u64);
    fn note(&self, message: &str);
}

/// One pass over `items` in parallel, the largest first. The results are in the items' order.
pub(crate) fn map_with_progress<I: Sync, T: Send>(
    progress: &dyn Progress,
    pass: &'static str,
    items: &[I],
    bytes: impl Fn(&I) -> u64 + Sync,
    work: impl Fn(&I) -> T + Sync,
) -> Vec<T> {
    progress.start(pass, items.iter().map(&bytes).sum());
    map_heaviest_first(items, &bytes, |item| {
        let result = work(item);
        progress.advance(bytes(item));
        result
    })
}
