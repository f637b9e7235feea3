// What the chosen step did, with which state, and at what cost.

import {element, paragraph, table} from "./dom.js";
import {OUTCOME_NAMES, PICTURE_NAMES, clearValueText, count, hex, ranges, shortNumber, wordText} from "./words.js";

const rectText = ([x, y, width, height]) => `${width}x${height} at ${x},${y}`;
const factTable = (id, heading, facts) => table(id, [heading, ""], Object.entries(facts).filter(([, value]) => value));

function stencilState({state, exportsReference, exportedReferences}) {
    if (!state.stencilTest) return paragraph("The stencil test is off.");
    const text = (name, value) => name.endsWith("Mask") ? hex(value) : String(value);
    const exported = exportedReferences?.length ? `exported: ${ranges(exportedReferences)}` : "exported";
    const cell = (name, face) => name === "reference" && exportsReference ? exported : text(name, state[face][name]);
    const rows = ["compareOp", "reference", "compareMask", "writeMask", "failOp", "depthFailOp", "passOp"]
        .map(name => [name, cell(name, "front"), cell(name, "back")]);
    const heading = name => state.cullMode.includes(name.toUpperCase()) ? `${name} (culled)` : name;
    return table("stencil-state", ["Stencil", heading("Front"), heading("Back")], rows);
}

function depthAndFaces({state, pipeline, vertices, instances, workgroups}) {
    return factTable("other-state", "State", {
        "depth test": state.depthTest ? state.depthCompareOp : "off",
        "depth write": state.depthTest && state.depthWrite ? "on" : "off",
        "depth bounds": state.depthBounds?.map(shortNumber).join(" to "),
        "depth bias": pipeline?.depthBias?.map(shortNumber).join(", "),
        "depth clamp": pipeline?.depthClamp && "on",
        "attached": [state.hasDepth && "depth", state.hasStencil && "stencil"].filter(Boolean).join(", ") || "neither",
        "cullMode": state.cullMode,
        "frontFace": state.frontFace ?? "not recorded",
        "samples": state.samples,
        "mesh tasks": workgroups && count(workgroups),
        "vertices": !workgroups && count(vertices) + (instances === 1 ? "" : ` x ${count(instances)}`),
    });
}

function pipelineState({pipeline, state, workgroups}) {
    const allSamples = 2 ** state.samples - 1;
    const colorText = ({writeMask, blend}) => !writeMask ? "not written"
        : blend ? `${writeMask}, ${blend.color}, alpha ${blend.alpha}` : writeMask;
    return factTable("pipeline-state", "Pipeline", {
        "name": pipeline.name,
        "topology": !workgroups && pipeline.topology,
        "polygonMode": pipeline.polygonMode !== "FILL" && pipeline.polygonMode,
        "rasterizerDiscard": pipeline.rasterizerDiscard && "on",
        "viewport": rectText(pipeline.viewport) + (pipeline.viewport[3] < 0 ? ", which flips the winding" : ""),
        "depth range": pipeline.viewport.slice(4).join(" to "),
        "scissor": rectText(pipeline.scissor),
        "sampleMask": (pipeline.sampleMask & allSamples) !== allSamples && hex(pipeline.sampleMask & allSamples),
        "alphaToCoverage": pipeline.alphaToCoverage && "on",
        ...Object.fromEntries(pipeline.colors.map((color, index) => [`output ${index}`, colorText(color)])),
        "blendConstants": JSON.stringify(pipeline.colors).includes("CONSTANT") && pipeline.blendConstants.join(" "),
    });
}

function costOf({cost}, pass) {
    const total = pass.steps.reduce((sum, step) => sum + (step.cost?.nanoseconds ?? 0), 0);
    return factTable("cost", "Cost", {
        "fragments shaded": count(cost.shaded),
        "blocks of 8x8": count(cost.blocks),
        "time, inspected": `${Number((cost.nanoseconds / 1e6).toPrecision(2))} ms`,
        "of the pass": `${total ? (100 * cost.nanoseconds / total).toFixed(1) : 0}%`,
    });
}

function earlyRejection({shades, earlyRejection: {extent, reasons}}) {
    if (!shades) return "No fragment shader runs: there is none, or nothing uses its results.";
    if (extent === "on") return "Early rejection is on.";
    return `Early rejection is ${extent === "off" ? "off" : "partly off"}: ${reasons.join("; ")}.`;
}

function otherStep({kind, clears}, pass) {
    const nameOf = ({aspect, attachment}) => `${PICTURE_NAMES[aspect]} ${attachment}`;
    if (clears?.length) {
        const rows = clears.map(clear => [nameOf(clear), clearValueText(clear), rectText(clear.rect)]);
        return [table("clears", ["Cleared", "To", "Where"], rows)];
    }
    if (clears === null && kind !== "end") return [paragraph("Reports of version 1 do not record what is cleared.")];
    if (kind === "begin") return [paragraph("The pass clears nothing as it begins.")];
    const resolves = pass.pictures.filter(picture => Number.isInteger(picture.resolveOf));
    return resolves.map(({kind: aspect, attachment, resolveOf}) =>
        paragraph(`${nameOf({aspect, attachment: resolveOf})} is resolved into ${attachment} as its subpass ends.`));
}

export function detailsOf(step, pass) {
    if (step.kind !== "draw") return otherStep(step, pass);
    const counts = Object.entries(step.counts).map(([name, number]) => [OUTCOME_NAMES[name], count(number)]);
    const tables = [table("counts", ["Samples", ""], counts), stencilState(step), depthAndFaces(step),
                    step.cost ? costOf(step, pass) : "", step.pipeline ? pipelineState(step) : ""];
    const constants = step.pushConstants?.length
        ? element("p", {id: "push-constants"}, "Push constants: ",
                  element("code", {}, step.pushConstants.map(wordText).join(" "))) : "";
    return [element("div", {class: "columns"}, tables), element("p", {id: "early"}, earlyRejection(step)), constants];
}
