// Follows the jobs whose progress bars are on the page. A job that nobody follows stops by itself.

(function (app) {
  // Moves a bar to its job's progress. Returns whether the job has ended, with the bar still on the page.
  async function advance(bar) {
    const share = await app.shareDone(bar.dataset.job);
    if (share) bar.value = share;
    return share === null && bar.isConnected;
  }

  async function follow() {
    const bars = [...document.querySelectorAll("progress[data-job]")].filter((bar) => !bar.closest("[data-held]"));
    const hasEnded = await Promise.all(bars.map(advance));
    const ended = bars.filter((bar, i) => hasEnded[i]);
    if (ended.length && !app.isLoading()) {
      // The closing cards follow the store "view", so the rest of the page need not be redrawn for them.
      app.redraw({ page: ended.some((bar) => !bar.closest(".closing")) });
    }
    app.pause().then(follow);
  }
  follow();
})(window.windprofile);
