//! A real worker, on a thread of this process.

use super::{Checked, PATIENCE, Trial, ensure, wait_until};
use crate::frontends::remote::{Broker, Departure, Host, Worker};

impl Trial<'_> {
    /// The host takes no step, so whatever its agents write comes from the worker.
    pub(super) fn check_worker(&self, url: &str) -> Checked {
        let host = Host::connect(&Broker::at(url, None))?;
        let (registry, broker) = (self.registry.clone(), Broker::at(url, Some(host.name())));
        let worker = std::thread::spawn(move || Worker::connect(&registry, &broker, Some(1), |_| ())?.serve_one_run());

        let mut solver = self.solver().stay_when_idle();
        solver.settings.is_stepped = true;
        let run = solver.start()?;
        let control = run.control();
        let service = host.serve(&control)?;
        let has_news = || control.0.agent_reports().iter().any(|agent| agent.writes + agent.rejected > 0);
        let heard = wait_until(PATIENCE, "a worker's item", || has_news() || worker.is_finished());
        control.stop();
        service.finish();
        heard?;
        let departure = worker.join().map_err(|_| "the worker panicked")??;
        ensure(has_news() && matches!(departure, Departure::RunEnded), || "the worker left early".to_owned())?;
        self.without_faults(run.wait()?).map(drop)
    }
}
