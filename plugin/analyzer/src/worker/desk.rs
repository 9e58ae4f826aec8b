//! Deals with the audio thread's messages and the editor's commands.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use myobench_dsp::Event;
use myobench_results::{ArSetup, ChannelInfo, EvokedSetup, Settings, Setup, Take, VelocitySetup};

use super::live::Live;
use super::logger::{Listing, Logger};
use super::mvc::Mvc;
use super::view::{Findings, View};
use crate::link::{Command, Link, Marks, Message, Request, Start, lock};
use crate::parameters::Parameters;

/// After this many messages the files and the editor get their turn.
const BATCH: usize = 4096;
const VIEW_INTERVAL: Duration = Duration::from_millis(25);
const FINDINGS_INTERVAL: Duration = Duration::from_millis(200);
/// Findings take longer as a take grows. They may use a tenth of the time.
const FINDINGS_REST: u32 = 10;

pub struct Desk {
    parameters: Arc<Parameters>,
    link: Arc<Link>,
    logger: Logger,
    start: Option<Start>,
    take: Option<Take>,
    /// The last take, which stays in view after the transport stops.
    ended: Option<Take>,
    live: [Live; 2],
    mvc: Option<Mvc>,
    zoom_s: Option<[f64; 2]>,
    view: View,
    next_view: Instant,
    next_findings: Instant,
}

impl Desk {
    pub fn new(parameters: Arc<Parameters>, link: Arc<Link>) -> Self {
        Self {
            logger: Logger::new(parameters.clone(), link.clone()),
            parameters,
            link,
            start: None,
            take: None,
            ended: None,
            live: Default::default(),
            mvc: None,
            zoom_s: None,
            view: View::default(),
            next_view: Instant::now(),
            next_findings: Instant::now(),
        }
    }

    /// One round. Returns whether more messages are waiting.
    pub fn work(&mut self) -> bool {
        self.apply_choices();
        let mut count = 0;
        while let Some(message) = (count < BATCH).then(|| self.link.receive()).flatten() {
            self.handle(message);
            count += 1;
        }
        let commands = std::mem::take(&mut *lock(&self.link.commands));
        for command in commands {
            self.obey(command);
            (self.next_view, self.next_findings) = (Instant::now(), Instant::now());
        }
        if let Some(take) = &self.take {
            self.logger.keep_safe(take);
        }
        if Instant::now() >= self.next_view && self.link.wants_view.swap(false, Relaxed) {
            self.publish();
        }
        count == BATCH
    }

    /// Those that may change during a take, or after it.
    fn apply_choices(&mut self) {
        let stored = lock(&self.parameters.stored).clone();
        for take in self.take.iter_mut().chain(&mut self.ended) {
            take.setup.settings.fit = self.parameters.fit(take.setup.settings.fit.span_s);
            for (index, channel) in take.channels.iter_mut().enumerate() {
                channel.info.name = stored.name(index);
                channel.info.mvc_rms = stored.mvc_rms[index]
                    .filter(|&rms| rms > 0.0)
                    .map(|rms| rms * channel.info.scale);
            }
        }
    }

    fn handle(&mut self, message: Message) {
        match (message, &mut self.take) {
            (Message::Begin(start), _) => self.begin_take(start),
            (Message::End { duration_s }, _) => self.end_take(Some(duration_s)),
            (Message::Marked(request, has_worked, marks), take) => {
                take.iter_mut().for_each(|take| note_marks(&mut take.setup.settings, marks));
                self.view.marks = marks;
                self.view.notice = match (request, has_worked) {
                    (Request::LearnRest, _) => "The resting level is learned again.",
                    (Request::MarkRest, true) => "The last 2 s now count as rest.",
                    (_, true) => "The last second is now the reference.",
                    (_, false) => "There was no signal to mark. Wait two seconds, and try again.",
                }
                .into();
            }
            (Message::Lost(count), Some(take)) => take.dropped_frames += count,
            (Message::Event(channel, event), Some(take)) => {
                let row = take.push(channel, &event);
                self.live[channel % 2].note(&event, row.as_ref());
                if let (Event::Trace(trace), Some(mvc)) = (&event, &mut self.mvc) {
                    mvc.push(channel, trace);
                }
                row.inspect(|row| self.logger.append(take, row));
            }
            (_, None) => {}
        }
    }

    fn begin_take(&mut self, start: Start) {
        self.end_take(None);
        let was_rolling = self.start.replace(start).is_some_and(|it| it.project_start_s.is_some());
        if start.project_start_s.is_some() || !(was_rolling || self.view.shows_ended) {
            (self.ended, self.zoom_s) = (None, None);
        }
        self.view.shows_ended = self.ended.is_some();
        self.view.marks = start.marks;
        self.live.iter_mut().for_each(Live::restart);
        self.take = Some(new_take(&start));
        self.logger.begin(start.is_logged);
        self.apply_choices();
    }

    pub fn end_take(&mut self, duration_s: Option<f64>) {
        let Some(mut take) = self.take.take() else { return };
        take.duration_s = duration_s.unwrap_or(take.duration_s);
        self.logger.finish(&take);
        if !self.view.shows_ended
            && take.channels.iter().any(|channel| !channel.frames().is_empty())
        {
            self.ended = Some(take);
        }
    }

    fn shown(&mut self) -> Option<&mut Take> {
        self.ended.as_mut().or(self.take.as_mut())
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::ShowLive => {
                (self.ended, self.zoom_s, self.view.shows_ended) = (None, None, false);
                self.view.notice.clear();
            }
            Command::SetSpan(span_s) => {
                self.shown().into_iter().for_each(|take| take.setup.settings.fit.span_s = span_s)
            }
            Command::Zoom(zoom_s) => self.zoom_s = zoom_s,
            Command::Save(below) => {
                self.view.notice =
                    self.logger.save(self.ended.as_ref().or(self.take.as_ref()), below);
            }
            Command::ShowFolder => self.view.notice = self.logger.show_folder(),
            Command::List(folder) => {
                self.view.listing =
                    Some(Arc::new(Listing::of(&folder.unwrap_or_else(|| self.logger.root()))))
            }
            Command::ClearClip(channel) => self.live[channel % 2].has_clipped = false,
            Command::BeginMvcAttempt => self.mvc.get_or_insert_default().begin_attempt(),
            Command::EndMvc => self.mvc = None,
        }
    }

    fn publish(&mut self) {
        let now = Instant::now();
        if now >= self.next_findings {
            let shown = self.ended.as_ref().or(self.take.as_ref());
            self.view.findings = shown.map(|take| Arc::new(Findings::of(take, self.zoom_s)));
            self.next_findings = now + FINDINGS_INTERVAL.max(FINDINGS_REST * now.elapsed());
        }
        self.view.live = self.live.clone();
        self.view.is_ended = self.ended.is_some();
        self.view.log = self.logger.state();
        self.view.mvc = self.mvc.as_ref().map(Mvc::view);
        self.view.has_worker = true;
        *lock(&self.link.view) = Arc::new(self.view.clone());
        self.next_view = now + VIEW_INTERVAL;
    }
}

fn note_marks(settings: &mut Settings, marks: Marks) {
    settings.rest_marked = marks.has_rest;
    settings
        .ar
        .iter_mut()
        .for_each(|ar| ar.reference = marks.reference.map(|model| model.reflections()));
}

fn new_take(Start { config, design, rate_hz, project_start_s, marks, .. }: &Start) -> Take {
    let mut settings = Settings::new(&config.analysis, design);
    settings.force_channel = config.has_force.then(|| "input 2".into());
    settings.ar = config.has_ar.then(ArSetup::default);
    settings.velocity = config.velocity.map(|it| VelocitySetup::new(&it, "two inputs"));
    settings.evoked = config.evoked.map(|it| {
        EvokedSetup::new(&it, it.trigger_level.map_or("their artefact", |_| "a trigger channel"))
    });
    note_marks(&mut settings, *marks);
    let mut setup = Setup::new("Myobench Analyzer", *rate_hz, settings);
    setup.project_start_s = *project_start_s;
    let info = |index: usize| {
        let mut info = ChannelInfo::new(index as u32 + 1, "", *rate_hz);
        config.full_scale_uv[index].inspect(|&microvolts| info.set_full_scale_uv(microvolts));
        info
    };
    Take::new(setup, (0..config.muscles).map(info))
}
