use rotfeat_core::base::parallel::map_heaviest_first;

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
    bytes: impl Fn(&I) -> u64,
    work: impl Fn(&I) -> T + Sync,
) -> Vec<T> {
    let weights: Vec<u64> = items.iter().map(bytes).collect();
    progress.start(pass, weights.iter().sum());
    map_heaviest_first(&weights, |item| {
        let result = work(&items[item]);
        progress.advance(weights[item]);
        result
    })
}
