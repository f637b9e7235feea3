// Chooses the pass and the step that a report opens on.

import {hasPicture} from "./timeline.js";

const picturesAt = (pass, step) => pass.pictures.filter(picture => hasPicture(picture, step)).length;

// The step itself, or else the end of the pass, if that has more of its pictures.
function withPictures(pass, step) {
    const end = pass.steps.length - 1;
    return picturesAt(pass, end) > picturesAt(pass, step) ? end : step;
}

export const touchesPixel = pass => pass.history.some(event => event.outcome !== "cleared");

export function openingStep(pass) {
    const warned = pass.steps.findIndex(step => step.warnings?.length);
    const touching = pass.history.findLast(event => event.outcome !== "cleared")?.step;
    return withPictures(pass, warned >= 0 ? warned : touching ?? pass.draws.at(-1) ?? 0);
}

// A browser or a toolkit draws its own window in the same process. It fills paths with the stencil, but has no depth.
// These tell the program's scene from that; the first that differs decides.
function meritsOf(pass) {
    const draws = pass.draws.map(index => pass.steps[index]);
    const samplesOf = counts => draws.reduce((sum, draw) => sum + (counts(draw.state) ? draw.counts.covered : 0), 0);
    const testsDepth = state => state.depthTest && state.hasDepth;
    const testsStencil = state => state.stencilTest && state.hasStencil;
    return [touchesPixel(pass), picturesAt(pass, pass.steps.length - 1) > 0, draws.some(({state}) => state.hasDepth),
            samplesOf(testsStencil), samplesOf(testsDepth), draws.length, samplesOf(() => true)];
}

export function openingPass(passes) {
    const warned = passes.findIndex(pass => pass.steps.some(step => step.warnings?.length));
    if (warned >= 0) return warned;
    const merits = passes.map(meritsOf);
    const lead = (a, b) => a.map((merit, index) => merit - b[index]).find(difference => difference !== 0) ?? 0;
    return merits.reduce((best, each, index) => lead(each, merits[best]) > 0 ? index : best, 0);
}
