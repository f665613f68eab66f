// Follows background work, and reloads the page when it is done.
"use strict";
{
  async function poll(url, everyMs, isDone) {
    for (;;) {
      await new Promise((resolve) => setTimeout(resolve, everyMs));
      try {
        const response = await fetch(url);
        if (response.status === 403 || isDone(await response.json())) return;
      } catch {
        // The server may be restarting; ask again.
      }
    }
  }

  // The next person to pick up this device must not be shown the last one's fieldwork.
  document.querySelector("[data-logout]")?.addEventListener("submit", () => localStorage.removeItem("bms-field-user"));

  const job = document.querySelector("[data-watch-job]");
  if (job) {
    const started = Date.now();
    poll(job.dataset.watchJob, 400, ({ state, progress }) => {
      job.querySelector("progress").value = progress;
      job.querySelector("[data-while-waiting]").hidden = state !== "queued" || Date.now() - started < 5000;
      return state !== "queued" && state !== "running";
    }).then(() => location.reload());
  }

  const ranking = document.querySelector("[data-watch-ranking]");
  if (ranking) {
    let typing = false;
    document.addEventListener("input", () => (typing = true));
    const isDone = ({ out_of_date, error }) => !out_of_date || error !== ranking.dataset.error;
    poll(ranking.dataset.watchRanking, 800, isDone).then(() => {
      if (!typing) return location.reload();
      // A reload would throw away what is being typed.
      ranking.querySelector("[data-while-stale]").hidden = true;
      ranking.querySelector("[data-when-fresh]").hidden = false;
    });
  }
}
