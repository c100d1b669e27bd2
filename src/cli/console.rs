//! Results on stdout; progress, warnings and errors on stderr. Users' text stays text in both.

use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};
use rotfeat_core::base::{Error, Warning, words};

use super::general::General;
use crate::batch::Progress;
use crate::commands::{Notices, Outcome};

/// Warnings of one kind that are shown before the rest are counted.
const MOST_OF_A_KIND: usize = 3;

/// Whether a terminal would act on a character, or reorder the text around it.
fn is_control_code(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// One line of text, with every active character spelt out.
pub(super) fn escaped(text: &str) -> String {
    text.chars()
        .map(|c| if is_control_code(c) { c.escape_default().to_string() } else { c.into() })
        .collect()
}

pub(super) struct Console {
    pub general: General,
    bar: ProgressBar,
    failed: AtomicBool,
}

impl Console {
    pub(super) fn new(general: General) -> Self {
        let shown = !general.quiet && std::io::stderr().is_terminal();
        let style = ProgressStyle::with_template("{msg:10} [{wide_bar}] {percent:>3}%  {eta} left")
            .expect("the template is valid");
        let bar = if shown {
            ProgressBar::new(0).with_style(style.progress_chars("=> "))
        } else {
            ProgressBar::hidden()
        };
        handle_signals(shown.then(|| bar.clone()));
        Self { general, bar, failed: AtomicBool::new(false) }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failed.load(Ordering::Relaxed)
    }

    /// A reader that has gone away wants no more; any other failure loses the result.
    pub(super) fn write(&self, text: &str) {
        self.bar.finish_and_clear();
        let mut stdout = std::io::stdout().lock();
        match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
            Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
                self.error(&Error::io("write to it", "standard output".as_ref(), &cause))
            }
            _ => {}
        }
    }

    /// Prints a result that was asked for, after its warnings and errors: as JSON, or as `lines`.
    pub(super) fn answer(&self, outcome: &impl Outcome, lines: impl FnOnce() -> Vec<String>) {
        self.notices(&outcome.notices());
        if self.general.json {
            self.write_json(&serde_json::to_string_pretty(outcome).expect("results serialise"));
        } else {
            self.write(
                &lines().iter().map(|line| escaped(line.trim_end()) + "\n").collect::<String>(),
            );
        }
    }

    /// The same for a command whose real result is files, so that `-q` drops the lines.
    pub(super) fn summary(&self, outcome: &impl Outcome, lines: impl FnOnce() -> Vec<String>) {
        self.answer(outcome, || if self.general.quiet { Vec::new() } else { lines() });
    }

    fn write_json(&self, json: &str) {
        let mut text = String::with_capacity(json.len() + 1);
        for character in json.chars().chain(['\n']) {
            if character != '\n' && is_control_code(character) {
                text += &format!("\\u{:04x}", character as u32);
            } else {
                text.push(character);
            }
        }
        self.write(&text);
    }

    fn labelled(&self, label: &str, colour: AnsiColor, message: &str) {
        let style = Style::new().bold().fg_color(Some(colour.into()));
        // anstream drops the colour without a terminal, and under NO_COLOR.
        let line = format!("{style}{label}:{style:#} {}\n", escaped(message));
        self.bar.suspend(|| drop(anstream::stderr().write_all(line.as_bytes())));
    }

    pub(super) fn error(&self, error: &Error) {
        self.bar.finish_and_clear();
        self.failed.store(true, Ordering::Relaxed);
        self.labelled("error", AnsiColor::Red, &error.to_string());
    }

    /// Prints warnings about clips, folding repeats into a count; then those about the run; then errors.
    fn notices(&self, notices: &Notices) {
        self.bar.finish_and_clear();
        let mut kinds: Vec<(&str, Vec<String>)> = Vec::new();
        for (place, warning) in &notices.clip_warnings {
            let line = format!("{place}: {}", warning.message());
            match kinds.iter_mut().find(|(code, _)| *code == warning.code()) {
                Some((_, lines)) => lines.push(line),
                None => kinds.push((warning.code(), vec![line])),
            }
        }
        for (code, lines) in &mut kinds {
            if lines.len() > MOST_OF_A_KIND + 1 {
                let (all, more) =
                    (words::thousands(lines.len()), words::thousands(lines.len() - MOST_OF_A_KIND));
                lines.truncate(MOST_OF_A_KIND);
                lines.push(format!(
                    "{more} more of this kind ({code}), {all} in all; --json lists them"
                ));
            }
        }
        let lines = kinds
            .iter()
            .flat_map(|(_, lines)| lines)
            .map(String::as_str)
            .chain(notices.run_warnings.iter().map(Warning::message));
        lines
            .filter(|_| !self.general.quiet)
            .for_each(|line| self.labelled("warning", AnsiColor::Yellow, line));
        notices.errors.iter().for_each(|error| self.error(error));
    }
}

impl Progress for Console {
    fn start(&self, pass: &'static str, bytes: u64) {
        self.bar.reset();
        self.bar.set_length(bytes);
        self.bar.set_message(pass);
    }

    fn advance(&self, bytes: u64) {
        self.bar.inc(bytes);
    }

    fn note(&self, message: &str) {
        if !self.general.quiet {
            self.labelled("note", AnsiColor::Cyan, message);
        }
    }
}

#[cfg(unix)]
fn handle_signals(bar: Option<ProgressBar>) {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
    // With a handler, passing a file size limit is a write error with a message, not a silent death.
    let _ = signal_hook::flag::register(SIGXFSZ, std::sync::Arc::default());
    let Some(bar) = bar else { return };
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        for signal in signals.forever() {
            bar.finish_and_clear();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

#[cfg(not(unix))]
fn handle_signals(_: Option<ProgressBar>) {}
