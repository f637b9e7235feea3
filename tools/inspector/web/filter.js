// Which steps the list shows.

import {summaryOf} from "./words.js";

// From the checksums where the report has them, because those outlast pictures that were left out.
function changes(kind, pass, step) {
    const [before, after] = [pass.steps[step - 1]?.checksums, pass.steps[step].checksums];
    return pass.pictures.some((picture, index) => picture.kind === kind &&
        (before && after ? before[index] !== after[index] : step > 0 && picture.steps.sizes[step] > 0));
}

export const changesStencil = (pass, step) => changes("stencil", pass, step);

const ofCounts = test => (pass, index) => pass.steps[index].counts !== undefined && test(pass.steps[index].counts);
const warns = test => (pass, index) => pass.steps[index].warnings?.some(test) ?? false;

// By the value of each option: its text, and its test of a step.
export function choicesFor({passes}) {
    const warnings = passes.flatMap(pass => pass.steps.flatMap(step => step.warnings ?? []));
    const kinds = new Set(warnings.map(({kind}) => kind));
    return new Map([
        ["warning", ["Any warning", warns(() => true)]],
        ...Array.from(kinds, kind => [kind, [`Warning: ${kind}`, warns(warning => warning.kind === kind)]]),
        ["stencil", ["Changed stencil", changesStencil]],
        ["depth", ["Changed depth", (pass, step) => changes("depth", pass, step)]],
        ["color", ["Changed colour", (pass, step) => changes("color", pass, step)]],
        ["passed", ["Some passed", ofCounts(counts => counts.passed > 0)]],
        ["rejected", ["None passed", ofCounts(counts => counts.covered > 0 && counts.passed === 0)]],
        ["failedStencil", ["Some failed stencil", ofCounts(counts => counts.failedStencil > 0)]],
        ["failedDepth", ["Some failed depth", ofCounts(counts => counts.failedDepth > 0)]],
        ["failedBounds", ["Some failed depth bounds", ofCounts(counts => counts.failedBounds > 0)]],
        ["discarded", ["Some discarded", ofCounts(counts => counts.discarded > 0)]],
        ["empty", ["Covered nothing", ofCounts(counts => counts.covered === 0)]],
    ]);
}

function searchedText(step) {
    const names = step.pipeline ? [step.pipeline, ...step.pipeline.shaders].map(({name}) => name) : [];
    return step.searchedText ??= [step.label, ...names, summaryOf(step)].join("\n").toLowerCase();
}

// The indices of the steps that have the text, and pass the test. Either may be absent.
export function matchingSteps(pass, text, test) {
    const wanted = text?.toLowerCase();
    return Array.from(pass.steps.keys()).filter(index =>
        (!test || test(pass, index)) && (!wanted || searchedText(pass.steps[index]).includes(wanted)));
}
