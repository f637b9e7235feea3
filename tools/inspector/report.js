// The page. Text from the program reaches it only as text nodes and attribute values.

const byId = id => document.getElementById(id);
const report = JSON.parse(byId("data").textContent);

const MAX_LISTED_WARNINGS = 200;
const KIND_NAMES = {begin: "Begin", clear: "Clear", subpass: "Next subpass", end: "End"};
const PICTURE_NAMES = {color: "Colour", stencil: "Stencil", depth: "Depth", overdraw: "Overdraw"};
const OUTCOME_NAMES = {
    covered: "covered", discarded: "discarded", failedBounds: "failed depth bounds", failedStencil: "failed stencil",
    failedDepth: "failed depth", passed: "passed", rejectedBeforeShading: "rejected before shading", cleared: "cleared",
};
const SIGNS = {LESS: "<", EQUAL: "==", LESS_OR_EQUAL: "<=", GREATER: ">", NOT_EQUAL: "!=", GREATER_OR_EQUAL: ">="};

const shown = {pass: null, step: 0, figures: [], pointer: null};
let painting = Promise.resolve();
let latestPaint = 0;

function element(tag, attributes, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    for (const child of children.flat()) made.append(child);
    return made;
}

const count = number => number.toLocaleString("en");
const hex = number => `0x${number.toString(16).padStart(2, "0")}`;
const cell = (text, style = "") => element("td", {class: style}, text);
const labelOf = step => step.labels.join(" / ");

function table(id, headings, rows) {
    return element("table", {id}, element("thead", {}, element("tr", {}, headings.map(text => element("th", {}, text)))),
                   element("tbody", {}, rows));
}

function passName(pass) {
    const place = pass.frame === null ? `Submission ${pass.submission}` : `Frame ${pass.frame}`;
    const isAlone = report.passes.every(other => other.process === pass.process);
    return `${isAlone ? "" : `Process ${pass.process}, `}${place}, pass ${pass.number}`;
}

function nameSteps(pass) {
    pass.drawCount = 0;
    for (const step of pass.steps) step.name = step.kind === "draw" ? `Draw ${++pass.drawCount}` : KIND_NAMES[step.kind];
    // The last pictures can be seen even where the last steps were left out.
    if (pass.steps.at(-1)?.kind !== "end") pass.steps.push({kind: "end", name: "End", labels: []});
}

// ---- Pictures

function makeFigure(data, area) {
    const canvas = element("canvas", {width: area.width, height: area.height});
    const frame = element("div", {class: "frame"}, canvas);
    const [x, y] = report.pixel ? [report.pixel[0] - area.x, report.pixel[1] - area.y] : [-1, -1];
    if (x >= 0 && y >= 0 && x < area.width && y < area.height) {
        const place = `left: ${100 * (x + 0.5) / area.width}%; top: ${100 * (y + 0.5) / area.height}%`;
        frame.append(element("div", {class: "marker", style: place}));
    }
    canvas.addEventListener("pointermove", event => {
        const box = canvas.getBoundingClientRect();
        const within = (share, size) => Math.max(0, Math.min(size - 1, Math.floor(share * size)));
        shown.pointer = [within((event.clientX - box.left) / box.width, area.width),
                         within((event.clientY - box.top) / box.height, area.height)];
        showPointer();
    });
    const name = PICTURE_NAMES[data.kind] + (data.kind === "overdraw" ? "" : ` ${data.attachment}`);
    const sample = data.samples > 1 ? ` (sample ${data.sample} of ${data.samples})` : "";
    const facts = data.format ? `${data.format}, ${data.loadOp}, ${data.storeOp}` : "Fragments that covered each pixel";
    const legend = element("ul", {class: "legend"});
    const node = element("figure", {class: data.kind},
                         element("figcaption", {}, name + sample, element("span", {class: "dim", title: facts}, facts)),
                         element("div", {class: "viewport"}, frame), legend);
    return {picture: new Picture(data, area), name, node, frame, canvas, legend};
}

function showZoom() {
    const zoom = byId("zoom").value;
    const {width, height} = shown.pass.area;
    byId("pictures").classList.toggle("zoomed", zoom !== "fit");
    for (const {frame} of shown.figures) {
        frame.style.width = zoom === "fit" ? `min(100% - 2px, ${45 * width / height}vh)` : `${zoom * width}px`;
    }
}

function showPointer() {
    if (!shown.pointer) {
        byId("pointer").textContent = shown.figures.length ? "Point at a picture to read its values." : "No pictures.";
        return;
    }
    const {area} = shown.pass;
    const [x, y] = shown.pointer;
    const values = shown.figures.filter(({picture}) => picture.view)
        .map(({name, picture}) => `${name}: ${picture.textAt(y * area.width + x)}`);
    byId("pointer").textContent = [`${area.x + x},${area.y + y}`, ...values].join(" | ");
}

async function paintFigures({figures, pass, step}) {
    for (const {picture, canvas, legend} of figures) {
        await picture.moveTo(step, pass.steps[step].kind === "end");
        if (!picture.view) {
            canvas.getContext("2d").clearRect(0, 0, canvas.width, canvas.height);
            legend.replaceChildren(element("li", {class: "warning"}, "Left out to bound the size"));
            continue;
        }
        legend.replaceChildren(...picture.paint(canvas, byId("plane").value).map(([color, text]) =>
            element("li", {}, element("span", {class: "swatch", style: `background: rgb(${color})`}), text)));
    }
}

// One at a time, and only the latest of those that wait.
function showPictures() {
    const turn = ++latestPaint;
    document.body.setAttribute("aria-busy", "true");
    painting = painting.then(async () => {
        if (turn === latestPaint) await paintFigures({...shown});
        if (turn !== latestPaint) return;
        showPointer();
        document.body.setAttribute("aria-busy", "false");
    });
}

// ---- The chosen step

function stencilState(state) {
    if (!state.stencilTest) return element("p", {}, "The stencil test is off.");
    const asText = (name, value) => name.endsWith("Mask") ? hex(value) : String(value);
    const rows = ["compareOp", "reference", "compareMask", "writeMask", "failOp", "depthFailOp", "passOp"].map(name =>
        element("tr", {}, cell(name, "dim"), [state.front, state.back].map(face => cell(asText(name, face[name])))));
    return table("stencil-state", ["Stencil", "Front", "Back"], rows);
}

function otherState({state, vertices, instances, workgroups}) {
    const attached = [state.hasDepth && "depth", state.hasStencil && "stencil"].filter(Boolean).join(", ");
    const facts = {
        "depth test": state.depthTest ? state.depthCompareOp : "off",
        "depth write": state.depthTest && state.depthWrite ? "on" : "off",
        "depth bounds": state.depthBounds?.map(shortNumber).join(" to ") ?? "off",
        "attached": attached || "neither",
        "cullMode": state.cullMode,
        "samples": state.samples,
        ...(workgroups ? {"mesh tasks": count(workgroups)}
                       : {"vertices": count(vertices) + (instances > 1 ? ` x ${count(instances)}` : "")}),
    };
    return table("other-state", ["State", ""],
                 Object.entries(facts).map(([name, value]) => element("tr", {}, cell(name, "dim"), cell(value))));
}

function earlyRejection({shades, earlyRejection: {extent, reasons}}) {
    if (!shades) return "No fragment shader runs: there is none, or nothing uses its results.";
    if (extent === "on") return "Early rejection is on.";
    return `Early rejection is ${extent === "off" ? "off" : "partly off"}: ${reasons.join("; ")}.`;
}

function showDetails(step) {
    const title = element("h2", {}, step.labels.length ? `${step.name}: ${labelOf(step)}` : step.name);
    if (step.kind !== "draw") return byId("details").replaceChildren(title);
    const counts = Object.entries(step.counts).map(([name, number]) =>
        element("tr", {}, cell(OUTCOME_NAMES[name], "dim"), cell(count(number), "number")));
    byId("details").replaceChildren(
        title, ...step.warnings.map(({message}) => element("p", {class: "warning"}, message)),
        element("div", {class: "columns"}, table("counts", ["Samples", ""], counts), stencilState(step.state),
                otherState(step)),
        element("p", {id: "early"}, earlyRejection(step)));
}

function chooseStep(index) {
    shown.step = Math.max(0, Math.min(shown.pass.steps.length - 1, index));
    byId("step").value = shown.step;
    byId("previous").disabled = shown.step === 0;
    byId("next").disabled = shown.step === shown.pass.steps.length - 1;
    for (const row of document.querySelectorAll(".chosen")) row.classList.remove("chosen");
    for (const row of document.querySelectorAll(`tr[data-step="${shown.step}"]`)) row.classList.add("chosen");
    document.querySelector("#steps .chosen").scrollIntoView({block: "nearest"});
    showDetails(shown.pass.steps[shown.step]);
    showPictures();
}

// ---- The chosen pass

function comparison(test, left, right) {
    const text = test.compareOp in SIGNS ? `${left} ${SIGNS[test.compareOp]} ${right}` : test.compareOp;
    return cell(`${text}: ${test.passed ? "pass" : "fail"}`, test.passed ? "" : "failed");
}

function historyRow(event, pass) {
    const {stencilTest, depthTest, stencil, depth} = event;
    const masked = value => stencilTest.compareMask === 0xff ? value : `(${value} & ${hex(stencilTest.compareMask)})`;
    const change = ({before, after}) => shortNumber(before) + (after === before ? "" : ` \u2192 ${shortNumber(after)}`);
    const mask = stencilTest && stencilTest.writeMask !== 0xff ? `, mask ${hex(stencilTest.writeMask)}` : "";
    return element("tr", {"data-step": event.step}, cell(pass.steps[event.step].name),
        cell(pass.layers > 1 ? `${event.sample}, layer ${event.layer}` : event.sample), cell(event.face ?? ""),
        stencilTest ? comparison(stencilTest, masked(stencilTest.reference), masked(stencil.before)) : cell(""),
        depthTest ? comparison(depthTest, shortNumber(depthTest.depth), shortNumber(depth.before)) : cell(""),
        cell(OUTCOME_NAMES[event.outcome]), cell((event.op ?? "") + mask),
        [stencil, depth].map(aspect => cell(aspect ? change(aspect) : "")));
}

function showHistory(pass) {
    if (!report.pixel) {
        const hint = "Run again with --pixel X,Y to list every fragment on a pixel.";
        return byId("history").replaceChildren(element("p", {class: "dim"}, hint));
    }
    const headings = ["Step", "Sample", "Face", "Reference, stored", "Depth, stored", "Outcome", "Operation", "Stencil",
                      "Depth"];
    byId("history").replaceChildren(element("h2", {}, `Pixel ${report.pixel}`), pass.history.length
        ? table("events", headings, pass.history.map(event => historyRow(event, pass)))
        : element("p", {}, "No fragment of this pass touched it."));
}

// Stands in for a label.
function summaryOf({state}) {
    const face = state.cullMode === "FRONT" ? state.back : state.front;
    const test = face.compareOp in SIGNS ? [`${face.reference} ${SIGNS[face.compareOp]} s`] : [];
    const ops = new Set([face.failOp, face.depthFailOp, face.passOp].filter(op => op !== "KEEP"));
    return [...test, ...ops].join(", ").toLowerCase();
}

function stepRow(step, index) {
    const numbers = ["covered", "passed"].map(name => cell(step.counts ? count(step.counts[name]) : "", "number"));
    const label = element("td", {title: labelOf(step)}, labelOf(step));
    if (!step.labels.length && step.state?.stencilTest) label.append(element("span", {class: "dim"}, summaryOf(step)));
    return element("tr", {"data-step": index}, cell(step.name), label,
                   numbers, cell(step.warnings?.length ? "!" : "", "warning"));
}

function choosePass(index, step) {
    const pass = shown.pass = report.passes[index];
    const order = Object.keys(PICTURE_NAMES);
    const pictures = [...pass.pictures].sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
    shown.figures = pictures.map(data => makeFigure(data, pass.area));
    shown.pointer = null;
    byId("pass").value = index;
    byId("step").max = pass.steps.length - 1;
    byId("pictures").replaceChildren(...shown.figures.map(figure => figure.node));
    byId("steps").tBodies[0].replaceWith(element("tbody", {}, pass.steps.map(stepRow)));
    showZoom();
    showHistory(pass);
    chooseStep(step ?? pass.steps.findLastIndex((each, i) => each.kind === "draw" || i === 0));
}

// ---- The whole report

function showWarnings() {
    const all = report.passes.flatMap((pass, passIndex) => pass.steps.flatMap((step, stepIndex) =>
        (step.warnings ?? []).map(warning => ({pass, passIndex, step, stepIndex, warning}))));
    const rest = all.length > MAX_LISTED_WARNINGS ? `, of which the first ${MAX_LISTED_WARNINGS}` : "";
    byId("warning-count").textContent = all.length ? `Warnings: ${count(all.length)}${rest}` : "No warnings";
    byId("warnings").append(...all.slice(0, MAX_LISTED_WARNINGS).map(({pass, passIndex, step, stepIndex, warning}) =>
        element("li", {"data-pass": passIndex, "data-step": stepIndex},
                element("span", {class: "warning"}, `${passName(pass)}, ${step.name.toLowerCase()}: `), warning.message)));
}

function connectControls() {
    byId("pass").addEventListener("change", event => choosePass(Number(event.target.value)));
    byId("step").addEventListener("input", event => chooseStep(Number(event.target.value)));
    byId("previous").addEventListener("click", () => chooseStep(shown.step - 1));
    byId("next").addEventListener("click", () => chooseStep(shown.step + 1));
    byId("plane").addEventListener("change", showPictures);
    byId("zoom").addEventListener("change", showZoom);
    document.addEventListener("click", event => {
        const {pass, step} = event.target.closest("[data-step]")?.dataset ?? {};
        if (pass !== undefined) choosePass(Number(pass), Number(step));
        else if (step !== undefined) chooseStep(Number(step));
    });
    document.addEventListener("keydown", event => {
        const move = {ArrowLeft: -1, ArrowRight: 1}[event.key];
        if (move && !event.altKey && !event.target.matches("input, select")) chooseStep(shown.step + move);
    });
}

function start() {
    byId("command").textContent = `${report.command} (exit status ${report.exitStatus})`;
    byId("notes").append(...report.notes.map(note => element("li", {}, note)));
    if (!report.passes.length) {
        byId("content").hidden = true;
        document.body.setAttribute("aria-busy", "false");
        return;
    }
    report.passes.forEach((pass, index) => {
        nameSteps(pass);
        const size = `${pass.area.width}x${pass.area.height}`;
        const draws = `${count(pass.drawCount)} draw${pass.drawCount === 1 ? "" : "s"}`;
        byId("pass").append(element("option", {value: index}, `${passName(pass)}: ${size}, ${draws}`));
    });
    for (let bit = 0; bit < 8; ++bit) byId("plane").append(element("option", {value: bit}, `bit ${bit}`));
    showWarnings();
    connectControls();
    const firstWith = wanted => report.passes.findIndex(pass => pass.steps.some(wanted));
    const candidates = [firstWith(step => step.state?.stencilTest), firstWith(step => step.state), 0];
    choosePass(candidates.find(index => index >= 0));
}

start();
