// What things are called on the page. names.py calls them the same in the terminal.

const STEP_NAMES = {begin: "Begin", clear: "Clear", subpass: "Subpass", end: "End"};
const SHORT_OPS = {
    INCREMENT_AND_CLAMP: "+1 clamp", DECREMENT_AND_CLAMP: "\u22121 clamp", INCREMENT_AND_WRAP: "+1 wrap",
    DECREMENT_AND_WRAP: "\u22121 wrap",
};
export const PICTURE_NAMES = {color: "Colour", stencil: "Stencil", depth: "Depth", overdraw: "Overdraw"};
export const OUTCOME_NAMES = {
    covered: "covered", discarded: "discarded", failedBounds: "failed depth bounds", failedStencil: "failed stencil",
    failedDepth: "failed depth", passed: "passed", rejectedBeforeShading: "rejected before shading", cleared: "cleared",
};
export const SIGNS = {
    LESS: "<", EQUAL: "==", LESS_OR_EQUAL: "<=", GREATER: ">", NOT_EQUAL: "!=", GREATER_OR_EQUAL: ">=",
};

const NUMBERS = new Intl.NumberFormat("en");
export const count = number => NUMBERS.format(number);
export const counted = (number, one, many = `${one}s`) => `${count(number)} ${number === 1 ? one : many}`;
export const hex = number => `0x${number.toString(16).padStart(2, "0")}`;
export const shortNumber = value => typeof value === "number" ? String(Number(value.toPrecision(8))) : value;

// Gives passes and steps a `name`, and steps a `label`. The indices `pipeline` and `state` become their objects.
export function nameEverything({passes, pipelines, states}) {
    const isAlone = passes.every(pass => pass.process === passes[0].process);
    for (const pass of passes) {
        const place = pass.frame === null ? `Submission ${pass.submission}` : `Frame ${pass.frame}`;
        pass.name = `${isAlone ? "" : `Process ${pass.process}, `}${place}, pass ${pass.number}`;
        pass.draws = [];  // the index of the step of each
        pass.steps.forEach((step, index) => {
            step.name = step.kind === "draw" ? `Draw ${pass.draws.push(index)}` : STEP_NAMES[step.kind];
            step.pipeline = pipelines[step.pipeline] ?? null;
            step.state = states[step.state];
            step.label = step.labels.join(" / ") || (step.pipeline?.name ?? "");
        });
    }
}

export function pictureName({kind, attachment, resolveOf}) {
    const name = PICTURE_NAMES[kind] + (kind === "overdraw" ? "" : ` ${attachment}`);
    return resolveOf === null || resolveOf === undefined ? name : `${name}, resolve of ${resolveOf}`;
}

// [1, 2, 3, 7] is "1 to 3, 7".
export function ranges(numbers) {
    const starts = numbers.filter(number => !numbers.includes(number - 1));
    const ends = numbers.filter(number => !numbers.includes(number + 1));
    return starts.map((start, index) => start === ends[index] ? start : `${start} to ${ends[index]}`).join(", ");
}

// Push constants have no types here. A word that would be a float of an everyday size is taken for one.
export function wordText(word) {
    if (word >= 2 ** 32) return hex(word);
    const [number] = new Float32Array(Uint32Array.of(word).buffer);
    if (Math.abs(number) > 1e-12 && Math.abs(number) < 1e12) return String(Number(number.toPrecision(6)));
    return word < 1 << 24 ? String(word) : word === 2 ** 31 ? "-0" : hex(word);
}

// Its comparison, and its operations. Either may be empty.
function faceSummary(face, exportsReference) {
    const reference = exportsReference ? "exported" : face.reference;
    const stored = face.compareMask === 0xff ? "s" : `s&${hex(face.compareMask)}`;
    const test = face.compareOp in SIGNS ? `${reference} ${SIGNS[face.compareOp]} ${stored}`
                                         : face.compareOp === "NEVER" ? "never" : "";
    const ops = [...new Set([face.failOp, face.depthFailOp, face.passOp])].filter(op => op !== "KEEP");
    const opText = op => op === "REPLACE" ? `s = ${reference}` : SHORT_OPS[op] ?? op.toLowerCase();
    return [test, ops.map(opText).join(", ")];
}

const listed = (...texts) => texts.filter(Boolean).join(", ");

export const clearValueText = ({value}) => [value].flat().map(shortNumber).join(" ");

// What a step does to the stencil, or clears, in a few words.
export function summaryOf({state, clears, exportsReference}) {
    if (!state) {
        const text = clear => `${PICTURE_NAMES[clear.aspect].toLowerCase()} = ${clearValueText(clear)}`;
        return (clears ?? []).toReversed().map(text).join(", ");
    }
    if (!state.stencilTest) return "";
    const faces = ["front", "back"].filter(name => !state.cullMode.includes(name.toUpperCase()));
    if (!faces.length) return "all culled";
    const [front, back = front] = faces.map(name => faceSummary(state[name], exportsReference));
    if (listed(...front) === listed(...back)) return listed(...front);
    const both = (first, second) => `front: ${first || "keep"}; back: ${second || "keep"}`;
    return front[0] === back[0] ? listed(front[0], both(front[1], back[1])) : both(listed(...front), listed(...back));
}
