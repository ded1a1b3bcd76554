/* global byId, data, element, figure, growthPlots */

/**
 * Numbers that stand for cases and for texts are places in `all-cases` and `all-texts`.
 * @typedef {object} Student
 * @property {string} id
 * @property {string?} name
 * @property {string} status
 * @property {number?} score
 * @property {number?} raw
 * @property {number} max
 * @property {string?} letter
 * @property {string?} hash
 * @property {string} message
 * @property {string} log
 * @property {[points: number, reason: string][]} adjustments
 * @property {number[]} remarks
 * @property {number[][]} diagnoses Method, title, hint, picture and command.
 * @property {Repair[]} repairs
 * @property {number[]} passed
 * @property {number[][]} lost Case, points, verdict, message, and maybe expected and printed.
 * @property {[number, Timing][]} timed
 *
 * The source is the lines above the edit, those before and after it is made, and the lines below.
 * @typedef {[title: string, suspects: string, line: number, source: string[]]} Repair
 *
 * @typedef {object} Timing
 * @property {number} ratio
 * @property {number} limit
 * @property {number[]} range
 * @property {number} rounds
 * @property {boolean} stopped
 * @property {boolean} borderline
 * @property {{ explanation: string, points: GrowthPoint[] }} [growth]
 */

/** @type {(number: number) => string} */
const textAt = (number) => data("all-texts")[number];
/** @type {(number: number) => [id: string, points: number, hidden: boolean]} */
const caseAt = (number) => data("all-cases")[number];
/** @type {(tag: string, text: string, style?: string) => Element | string} */
const unlessEmpty = (tag, text, style = "") => text && element(tag, { class: style }, text);
/** @type {(title: string, parts: (Element | string)[]) => (Element | string)[]} */
const titled = (title, parts) => (parts.length ? [element("h3", {}, title), ...parts] : []);

/** @param {Student} student */
function markOf({ score, raw, max, letter, status, adjustments }) {
  const mark = score === null ? "No mark" : `${figure(score)} / ${figure(max)}`;
  const extras = [letter, status === "graded" ? null : status].filter(Boolean);
  const steps = adjustments.map(([points, reason]) => `${points < 0 ? "−" : "+"}${figure(Math.abs(points))}: ${reason}`);
  if (steps.length && raw !== null) steps.unshift(`${figure(raw)} before adjustments`);
  return [
    element("p", {}, element("b", {}, mark), ...extras.map((extra) => ` · ${extra}`)),
    ...steps.map((step) => element("p", { class: "quiet" }, step)),
  ];
}

/** @param {number[]} diagnosis */
function diagnosisOf(diagnosis) {
  const [method, title, hint, picture, command] = diagnosis.map(textAt);
  const heading = element("h4", {}, `${method}: ${title}`);
  return [heading, unlessEmpty("p", hint), unlessEmpty("pre", picture), unlessEmpty("pre", command)];
}

/** @param {Repair} repair */
function repairOf([title, suspects, line, source]) {
  const [above, before, after, below] = source.map((text) => (text ? text.split("\n") : []));
  /** @type {(lines: string[], first: number, sign: string, tag: string) => Element[]} */
  const rows = (lines, first, sign, tag) =>
    lines.map((text, place) => element(tag, {}, `${String(first + place).padStart(4)} ${sign} ${text}\n`));
  const listing = [
    ...rows(above, line - above.length, " ", "span"),
    ...rows(before, line, "-", "del"),
    ...rows(after.filter((text) => text.trim()), line, "+", "ins"),
    ...rows(below, line + before.length, " ", "span"),
  ];
  const doubt = suspects && `The fault could be in any of these lines: ${suspects}.`;
  return [element("h4", {}, title), unlessEmpty("p", doubt), element("pre", { class: "edit" }, ...listing)];
}

/** @param {[number, Timing]} timed */
function timingOf([number, { ratio, limit, range, rounds, stopped, borderline, growth }]) {
  const measured = stopped ? `stopped at ${figure(ratio)}×` : `${figure(ratio)}× (${range.map(figure).join(" to ")})`;
  const verdict = `${measured}, limit ${figure(limit)}×, ${rounds} ${rounds === 1 ? "round" : "rounds"}`;
  const benefit = unlessEmpty("span", borderline ? " Borderline: the student got the benefit." : "", "warn");
  const line = element("p", {}, element("b", {}, caseAt(number)[0]), ` ${verdict}.`, benefit);
  return growth ? [line, element("p", {}, growth.explanation), growthPlots(growth.points)] : [line];
}

/** @param {number[]} lost */
function lostRow([number, points, ...texts]) {
  const [id, most, hidden] = caseAt(number);
  const [verdict, message, input, expected, printed] = texts.map(textAt);
  const difference = expected === undefined ? "" : `expected  ${expected}\nprinted   ${printed}`;
  return element(
    "tr",
    {},
    element("td", { class: "case" }, id, unlessEmpty("small", hidden ? " hidden" : "")),
    element("td", { class: verdict === "passed" ? "verdict" : "verdict bad" }, verdict),
    element("td", { class: "number" }, `${figure(points)} / ${figure(most)}`),
    element("td", { class: "prose" }, message, unlessEmpty("pre", `${input}\n${difference}`.trim())),
  );
}

/** @param {Student} student */
function detailOf(student) {
  const { lost, passed } = student;
  const table = element("table", {}, element("tbody", {}, ...lost.map(lostRow)));
  const names = element("p", { class: "quiet" }, passed.map((number) => caseAt(number)[0]).join(", "));
  return [
    ...markOf(student),
    unlessEmpty("p", student.message, "prose"),
    unlessEmpty("pre", student.log),
    ...student.remarks.map((remark) => element("p", { class: "prose" }, textAt(remark))),
    ...titled("Diagnosis", student.diagnoses.flatMap(diagnosisOf)),
    ...titled("An edit that mends it", student.repairs.flatMap(repairOf)),
    ...titled("Speed", student.timed.flatMap(timingOf)),
    ...titled(`Cases that lost points (${lost.length})`, lost.length ? [table] : []),
    passed.length ? element("details", {}, element("summary", {}, `Cases passed (${passed.length})`), names) : "",
    element("p", {}, unlessEmpty("small", student.hash ? `Submission hash ${student.hash}` : "")),
  ];
}

/** @param {HTMLDialogElement} dialog */
function setUpStudents(dialog) {
  let current = "";
  const show = (/** @type {string} */ number) => {
    const student = /** @type {Student} */ (data(`student-${number}`));
    const name = student.name === student.id ? "" : (student.name ?? "");
    byId("student-name").replaceChildren(element("bdi", {}, student.id), " ", unlessEmpty("bdi", name, "quiet"));
    byId("student-detail").replaceChildren(...detailOf(student));
    current = number;
    if (!dialog.open) dialog.showModal();
    dialog.scrollTop = 0;
  };
  // Neighbours are those of the table, as it is sorted and searched.
  const step = (/** @type {number} */ by) => {
    const listed = document.querySelectorAll("#students tr:not([hidden]) [data-student]");
    const order = [...listed].map((button) => button.getAttribute("data-student"));
    const neighbour = order[order.indexOf(current) + by];
    if (neighbour) show(neighbour);
  };
  document.addEventListener("click", ({ target }) => {
    const number = target instanceof Element && target.closest("[data-student]")?.getAttribute("data-student");
    if (number) show(number);
  });
  byId("previous").addEventListener("click", () => step(-1));
  byId("next").addEventListener("click", () => step(1));
  byId("close").addEventListener("click", () => dialog.close());
  dialog.addEventListener("keydown", ({ key, altKey }) => {
    if (altKey) return;
    if (key === "ArrowLeft" || key === "ArrowRight") step(key === "ArrowLeft" ? -1 : 1);
  });
}

for (const dialog of document.querySelectorAll("dialog")) setUpStudents(dialog);
