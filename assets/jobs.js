// Follows the jobs whose progress bars are on the page. A job that nobody follows stops by itself.

(function (app) {
  async function follow() {
    const bars = [...document.querySelectorAll("progress[data-job]")].filter((bar) => !bar.closest("[data-held]"));
    const ended = await Promise.all(bars.map(async (bar) => {
      const answer = await fetch(app.api(`jobs/${bar.dataset.job}`)).then((r) => r.json()).catch(() => ({}));
      if (answer.share) bar.value = answer.share;
      return answer.share === null && bar.isConnected;
    }));
    const due = bars.filter((bar, i) => ended[i]);
    // The closing cards follow the store "view", and the rest of the page need not stir for them.
    if (due.length && !app.isLoading()) app.redraw({ page: due.some((bar) => !bar.closest(".closing")) });
    setTimeout(follow, 300);
  }
  follow();
})(window.windprofile);
