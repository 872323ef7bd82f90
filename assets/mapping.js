// The mapping step: how each uploaded file will be read, for the user to correct.
// mapping-fields.js builds the fields, and mapping-section.js sends their answers. This imports the files.

(function (app) {
  const MARKUP = `
    <div class="sheets"></div>
    <div class="joining" aria-live="polite"></div>
    <div class="chips">
      <button class="primary" name="import">Import</button>
      <button class="chip upload">Add files to join</button>
      <span class="note" role="status"></span>
    </div>`;
  const UNANSWERED = ".required :is(input, select)";
  const REFUSED = "[aria-invalid=true]";
  const ANSWERS_FILE = "answers.json";

  function statusText(drafts, joining, refusals) {
    if (refusals) return "The marked answer was not taken. Correct it, or empty its field.";
    const required = drafts.flatMap((draft) => draft.questions).filter((question) => question.required);
    const count = required.length + joining.querySelectorAll(".required").length;
    if (count === 0) return "";
    if (count === 1) return "1 marked question needs an answer.";
    return `${count} marked questions need an answer.`;
  }

  // Mappings as files, to be uploaded together with those that they are for.
  app.answerFiles = (mappings) => mappings.map((mapping) => new File([JSON.stringify(mapping)], ANSWERS_FILE));

  // A draft's answers, for when other files join its own. The height of a file that is named by it stays that file's.
  function carriedOver({ mapping, files, namedHeights }) {
    const { height, ...others } = mapping;
    const isOfThisFile = height !== undefined && files.length === 1 && namedHeights.length === 1;
    return isOfThisFile ? { ...others, file_heights: { [files[0]]: height } } : mapping;
  }

  // The query of an import. A dataset that the first reading created gives way to its correction.
  function correcting(corrects) {
    if (!corrects) return "";
    return `?corrects=${corrects.id}${corrects.isNew ? "&replaces" : ""}`;
  }

  // `join` is the question whether to join files that differ, if the server has met it already.
  app.askForMapping = function ({ upload, drafts, quantities, leftOut, join }, uploaded, corrects) {
    const files = uploaded.filter((file) => file.name !== ANSWERS_FILE);
    const dialog = app.dialog("wide mapping", "Check how the files are read", MARKUP);
    const button = dialog.querySelector("[name=import]");
    const status = dialog.querySelector("[role=status]");
    // Answers are sent one after another, so that none is lost to a slower one.
    let allSent = Promise.resolve();
    let hasAnswers = uploaded.length > files.length;
    let imported = false;

    function post(step, mappings) {
      return app.request(`uploads/${upload}/${step}`, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify(mappings),
      });
    }

    // The answer is about all the files, so it is kept apart from each header's mapping.
    const joining = dialog.querySelector(".joining");
    const isJoined = () => Boolean(joining.querySelector("input")?.checked);
    const askToJoin = (text, isAnswered) => joining.replaceChildren(app.joinQuestion(text, isAnswered, form.showStatus));

    const form = {
      post,
      inTurn: (send) => (allSent = allSent.then(send)),
      onAnswer() {
        hasAnswers = true;
        // The answer may have ended the difference. If not, the import asks again.
        if (!isJoined()) joining.replaceChildren();
      },
      showStatus: () => (status.textContent = statusText(drafts, joining, dialog.querySelector(REFUSED))),
    };
    if (join) askToJoin(join, false);
    else if (drafts.some((draft) => draft.mapping.join)) askToJoin("Join the files even if they differ?", true);
    drafts.forEach((draft) => delete draft.mapping.join);
    const resenders = drafts.map((draft) => {
      const section = dialog.querySelector(".sheets").appendChild(document.createElement("section"));
      return app.mappingSection(section, draft, quantities, form);
    });
    (dialog.querySelector(UNANSWERED) ?? button).focus();

    button.onclick = async () => {
      await allSent;
      // The line may have failed, and else this says again why an answer is refused.
      resenders.forEach((resend) => resend());
      await allSent;
      const unanswered = dialog.querySelector(REFUSED) ?? dialog.querySelector(UNANSWERED);
      unanswered?.focus();
      if (unanswered || button.getAttribute("aria-busy")) return;
      button.setAttribute("aria-busy", "true");
      const mappings = drafts.map((draft) => (isJoined() ? { ...draft.mapping, join: true } : draft.mapping));
      const response = await post(`dataset${correcting(corrects)}`, mappings);
      const answer = await response?.json();
      button.removeAttribute("aria-busy");
      if (!answer) return;
      if (answer.join) {
        askToJoin(answer.join, false);
        return form.showStatus();
      }
      imported = true;
      dialog.close();
      if (corrects?.isNew && corrects.id !== answer.id) app.forgetUpload(corrects.id);
      // A name is kept with the dataset, which may be renamed before it is corrected.
      app.showAsRead(answer, files, mappings.map(({ name, ...others }) => others));
    };

    // Other files start the step again, with the answers so far as mappings among them.
    // This form stays until the server has read them, but takes no more input.
    let isUploading = false;
    function setUploading(now) {
      isUploading = now;
      for (const part of dialog.querySelectorAll(".sheets, .files, .joining, .chips button")) part.inert = now;
      if (now) status.textContent = "Reading the files…";
      else form.showStatus();
    }
    async function startAgain(others, keptDrafts) {
      if (isUploading) return app.complain("Wait until the last files have been read.");
      await allSent;
      if (dialog.querySelector(REFUSED)) return app.complain("Correct the marked answer first.");
      setUploading(true);
      // What was only remembered is looked up again, since it may not hold for the files that are left.
      const answers = hasAnswers ? app.answerFiles(keptDrafts.map(carriedOver)) : [];
      function onRefused(reason) {
        setUploading(false);
        app.complain(reason);
      }
      app.upload([...others, ...answers], { onRead: () => dialog.close(), onRefused, corrects });
    }
    function takeOut(file) {
      // Files of one name are told apart by their order, which now changes. So their heights are asked for again.
      for (const { file_heights: heights = {} } of drafts.map((draft) => draft.mapping)) {
        const namesakes = Object.keys(heights).filter((name) => name.replace(/ \(\d+\)$/, "") === file.name);
        namesakes.forEach((name) => delete heights[name]);
      }
      const hasOtherFiles = (draft) => draft.files.some((name) => name !== file.name);
      startAgain(files.filter((other) => other !== file), drafts.filter(hasOtherFiles));
    }
    const addFiles = (more) => startAgain([...files, ...more], drafts);
    app.addToImport = addFiles;
    dialog.querySelector(".sheets").before(...app.uploadedFiles(files, leftOut, takeOut));

    function mayClose() {
      if (isUploading) return false;
      return !hasAnswers || confirm("Close without importing? Your answers will be lost.");
    }
    dialog.oncancel = (event) => mayClose() || event.preventDefault();
    dialog.querySelector("[aria-label=Close]").onclick = () => mayClose() && dialog.close();
    dialog.addEventListener("close", () => {
      // The next form may be open by now.
      if (app.addToImport === addFiles) app.addToImport = null;
      if (!imported) app.request(`uploads/${upload}`, { method: "DELETE" });
    });
  };
})(window.windprofile);
