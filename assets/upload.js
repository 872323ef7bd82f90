// Uploading and picking a dataset. The view changes only once the server has read it.

(function (app, callbacks) {
  app.api = (path) =>
    `${JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix}api/${path}`;

  function report(text, { failed = false, share = null } = {}) {
    app.setProps("upload-status", { children: text, className: failed ? "notice warning" : "note" });
    app.setProps("upload-progress", { hidden: share === null, value: String(share ?? 0) });
    if (failed) document.body.classList.add("panel-open");
  }

  function upload(files) {
    if (!files.length) return;
    const names = files.map((file) => file.name).join(", ");
    const limit = Number(document.getElementById("upload").dataset.limitMb);
    if (files.reduce((total, file) => total + file.size, 0) > limit * 1e6) {
      return report(`Cannot upload ${names}: the limit is ${limit} MB.`, { failed: true });
    }
    const form = new FormData();
    files.forEach((file) => form.append("files", file));
    // Not fetch, which cannot tell the progress of an upload.
    const request = new XMLHttpRequest();
    request.upload.onprogress = ({ loaded, total }) =>
      report(`${loaded < total ? "Uploading" : "Reading"} ${names}…`, { share: loaded / total });
    request.onloadend = () => {
      const { id, sets, error } = request.response || {};
      if (!id && !sets) return report(error || `The upload of ${names} did not finish. Try again.`, { failed: true });
      report("");
      if (id) app.openDataset(id);
      else app.update(sets);
    };
    request.open("POST", app.api("datasets"));
    request.responseType = "json";
    request.setRequestHeader("X-Requested-With", "windprofile");
    request.send(form);
    report(`Uploading ${names}…`, { share: 0 });
  }

  // The picker also changes when the server fills it in, which is no pick.
  callbacks.pickDataset = async function (id, shown) {
    if (!id || id === shown) return;
    const answer = await fetch(app.api(`datasets?id=${encodeURIComponent(id)}`))
      .then((response) => response.json())
      .catch(() => ({ error: "The server does not answer." }));
    report(answer.error || "", { failed: Boolean(answer.error) });
    if (answer.error) app.setProps("dataset-picker", { value: shown });
    else app.openDataset(id);
  };

  const chooser = Object.assign(document.createElement("input"), {
    id: "upload-chooser", type: "file", multiple: true, hidden: true,
  });
  chooser.onchange = () => {
    upload([...chooser.files]);
    chooser.value = "";
  };
  document.body.append(chooser);
  document.addEventListener("click", (event) => event.target.closest("button.upload") && chooser.click());

  const dragging = (on) => document.body.classList.toggle("dragging", on);
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    dragging(true);
  });
  document.addEventListener("dragleave", (event) => event.relatedTarget || dragging(false));
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    dragging(false);
    upload([...event.dataTransfer.files]);
  });
})(window.windprofile, window.dash_clientside.windprofile);
