// The source of the shaders of a draw.

import {element, paragraph, span} from "./dom.js";
import {wordText} from "./words.js";

// What decides whether a fragment reaches the depth-stencil test, and with which values.
const NOTABLE = /\b(discard|demote|gl_FragDepth|gl_FragStencilRefARB|gl_SampleMask|early_fragment_tests)\b/;

function listing(text) {
    const parts = text.split(NOTABLE).map((part, index) => index % 2 ? span(part, "warning") : part);
    return element("pre", {tabindex: 0}, parts);
}

function shaderOf({stage, name, entryPoint, constants}, source) {
    const given = Object.entries(constants).map(([id, bits]) => `${id} = ${wordText(bits)}`);
    const facts = [name && `"${name}"`, `entry point ${entryPoint}`, given.length && `constants ${given.join(", ")}`];
    const problem = source ? source.problem : "Left out to bound the size.";
    return element("details", {open: ""},
                   element("summary", {}, `${stage} shader `, span(facts.filter(Boolean).join(", "), "dim")),
                   problem ? paragraph(problem, "warning") : "", source?.text ? listing(source.text) : "");
}

// The last stage comes first, because it is the one most often wanted.
export function shadersOf({kind, pipeline}, sources) {
    if (kind !== "draw") return [paragraph("Only a draw has shaders.")];
    if (!pipeline) return [paragraph("Reports of version 1 do not record shaders.")];
    const hasFragment = pipeline.shaders.some(({stage}) => stage === "fragment");
    return [paragraph(`Pipeline ${pipeline.name ? `"${pipeline.name}"` : "without a name"}` +
                      (hasFragment ? "" : ", which has no fragment shader"), "dim"),
            ...pipeline.shaders.toReversed().map(shader => shaderOf(shader, sources[shader.source]))];
}
