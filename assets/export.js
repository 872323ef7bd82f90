// The export control of a figure or a table.

(function (app) {
  const choice = (name, legend, options) => `<fieldset><legend>${legend}</legend>${Object.entries(options)
    .map(([label, value]) => `<label><input type="radio" name="${name}" value="${value}">${label}</label>`).join("")}</fieldset>`;

  const CAPTION = `<label class="field">Draft caption<textarea rows="6" name="caption"></textarea></label>
    <button type="button" class="link" name="copy">Copy caption</button>`;
  const FIGURE = `<form class="export"><div class="preview"><img alt="Preview of the exported figure"></div><div class="stack">
    ${choice("format", "Format", { PDF: "pdf", SVG: "svg", PNG: "png" })}
    ${choice("size", "Width", { "One column": 84, "Two columns": 174, Slide: 254 })}
    <div class="row"><label class="field">Width (mm)<input type="number" name="width" min="50" max="400" step="any" required></label>
    <label class="field">PNG resolution (dpi)<input type="number" name="dpi" min="50" max="1200" required></label></div>
    ${choice("grey", "Colour", { Colour: 0, Greyscale: 1 })}
    <div class="chips"><button class="primary" name="save">Download figure</button>
    <button type="button" class="chip" data-as="csv">Numbers (CSV)</button></div>${CAPTION}</div></form>`;
  const TABLE = `<form class="stack">${choice("size", "Width in LaTeX", { "One column": 84, "Two columns": 174, Slide: 254 })}
    <div class="chips"><button type="button" class="primary" data-as="csv">Download CSV</button>
    <button type="button" class="primary" data-as="tex">Download LaTeX</button></div>${CAPTION}</form>`;

  // Kept from figure to figure, since a paper's figures share their settings.
  const settings = { format: "pdf", width: "84", dpi: "300", grey: "0" };

  function offerFigure(name, form) {
    const preview = form.querySelector("img");
    let latest = 0;
    async function show() {
      for (const key of Object.keys(settings)) form.elements[key].value = settings[key];
      form.querySelectorAll("[name=size]").forEach((radio) => (radio.checked = radio.value === settings.width));
      form.elements.dpi.disabled = settings.format !== "png";
      const turn = ++latest;
      const wanted = () => turn === latest && form.isConnected;
      preview.classList.add("stale");
      const dpi = Math.max(50, Math.round(28_000 / settings.width));
      const response = await app.request(app.ofView(`exhibits/${name}.png`, { ...settings, dpi }), { wanted });
      if (!response || !wanted()) return;
      URL.revokeObjectURL(preview.src);
      preview.src = URL.createObjectURL(await response.blob());
      preview.style.width = `${1.35 * settings.width}mm`;
      preview.classList.remove("stale");
    }
    form.onchange = ({ target }) => {
      if (target.name === "caption" || !form.reportValidity()) return;
      settings[target.name === "size" ? "width" : target.name] = target.value;
      show();
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      app.download(form.elements.save, app.ofView(`exhibits/${name}.${settings.format}`, settings));
    };
    show();
  }

  document.addEventListener("click", async (event) => {
    const name = event.target.closest("[data-export]")?.dataset.export;
    const about = name && (await (await app.request(app.ofView(`exhibits/${name}`)))?.json());
    if (!about) return;
    const isFigure = about.formats.includes("pdf");
    const form = app.dialog(isFigure ? "wide" : "", `Export: ${about.title}`, isFigure ? FIGURE : TABLE).querySelector("form");
    form.elements.caption.value = about.caption;
    form.elements.copy.onclick = ({ target }) => app.copy(target, form.elements.caption.value);
    const paper = () => (isFigure ? {} : { width: form.elements.size.value });
    if (!isFigure) form.elements.size.value = "174";
    for (const button of form.querySelectorAll("[data-as]")) {
      button.onclick = () => app.download(button, app.ofView(`exhibits/${name}.${button.dataset.as}`, paper()));
    }
    if (isFigure) offerFigure(name, form);
  });
})(window.windprofile);
