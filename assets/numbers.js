// How a typed or pasted number is read, in every field.

(function (app) {
  const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
  // Commas that can only part thousands, as in 1,234.5 and 1,000,000.
  const IN_THOUSANDS = /^[+-]?[1-9]\d{0,2}((,\d{3})+\.\d*|(,\d{3}){2,})$/;
  // 1,500 is a thousand times larger in English than in German.
  const AMBIGUOUS = /^[+-]?[1-9]\d{0,2},\d{3}$/;
  const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

  // The dashboard's own 2.5×10⁻³ becomes 2.5e-3.
  function withPlainPower(text) {
    const digit = (sign) => (sign === "⁻" ? "-" : SUPERSCRIPTS.indexOf(sign));
    return text.replace(/\s*×\s*10(⁻?[⁰¹²³⁴-⁹]+)$/, (whole, power) => `e${[...power].map(digit).join("")}`);
  }

  // Gives { text }, the number as a link writes it or "" for an empty field; or else { problem }.
  app.readNumber = function (typed) {
    let text = withPlainPower(String(typed ?? "").trim().replace(/[−–]/g, "-"));
    if (text === "") return { text };
    if (AMBIGUOUS.test(text)) return { problem: `Write ${text.replace(",", "")} or ${text.replace(",", ".")}` };
    text = IN_THOUSANDS.test(text) ? text.replaceAll(",", "") : text.replace(",", ".");
    if (!PLAIN.test(text) || !Number.isFinite(Number(text))) return { problem: "Not a number" };
    return { text: String(Number(text)) };
  };
})(window.windprofile);
