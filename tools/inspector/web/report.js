// The page of a report: makes its parts, and shows each view in them.

import {Address, pixel, point, positive, whole, words} from "./address.js";
import {detailsOf} from "./details.js";
import {byId, element, paragraph, span, whenChanged} from "./dom.js";
import {FragmentPanel} from "./fragments.js";
import {openingPass, openingStep} from "./opening.js";
import {Pictures} from "./pictures.js";
import {PixelPanel} from "./pixel.js";
import {shadersOf} from "./shaders.js";
import {StepFinder} from "./steps.js";
import {WarningList} from "./warnings.js";
import {nameEverything, summaryOf} from "./words.js";
import {showBusy} from "./work.js";

const MEMBERS = {pass: whole, step: whole, tab: words, pin: pixel, label: words, show: words, bit: whole, value: whole,
                 only: whole, zoom: positive, center: point};

const report = JSON.parse(byId("data").textContent);
const tabs = ["details", "shaders", "pixel", ...report.pixel ? ["fragments"] : []];

function complete(view, isOpening) {
    const number = report.passes[view.pass - 1] ? view.pass : openingPass(report.passes) + 1;
    const pass = report.passes[number - 1];
    const isOffered = Array.from(byId("show").options).some(option => option.value === view.show);
    return {...view, pass: number, step: Math.min(view.step ?? openingStep(pass), pass.steps.length - 1),
            tab: tabs.includes(view.tab) ? view.tab : isOpening && report.pixel ? "fragments" : "details",
            pin: isOpening ? report.pixel : view.pin, show: isOffered ? view.show : null,
            bit: view.bit < 8 ? view.bit : null, value: view.value < 256 ? view.value : null};
}

const showStep = whenChanged((pass, step) => {
    document.title = `${step.name}, ${pass.name}: Frisket inspector`;
    const title = step.label ? `${step.name}: ${step.label}` : step.name;
    byId("title").replaceChildren(title, " ", span(summaryOf(step), "dim"));
    byId("step-warnings").replaceChildren(...(step.warnings ?? []).map(({message}) => paragraph(message, "warning")));
    byId("details").replaceChildren(...detailsOf(step, pass));
});
const showShaders = whenChanged((kind, pipeline) =>
    byId("shaders").replaceChildren(...shadersOf({kind, pipeline}, report.sources)));

function start() {
    const address = new Address(MEMBERS, complete, view => {
        const pass = report.passes[view.pass - 1];
        const step = pass.steps[view.step];
        for (const tab of tabs) {
            byId(tab).hidden = tab !== view.tab;
            byId(`${tab}-tab`).ariaPressed = tab === view.tab;
        }
        showStep(pass, step);
        if (view.tab === "shaders") showShaders(step.kind, step.pipeline);
        for (const part of [finder, warnings, pictures, panels[view.tab]]) part?.show(view, pass);
    });
    nameEverything(report);
    const finder = new StepFinder(report, address);
    const warnings = new WarningList(report, address);
    const pictures = new Pictures(report, address);
    const panels = {pixel: new PixelPanel(report, address, pictures), fragments: new FragmentPanel(address)};
    for (const tab of tabs) byId(`${tab}-tab`).addEventListener("click", () => address.go({tab}));
    Object.assign(byId("fragments-tab"), {hidden: !report.pixel, textContent: `Fragments ${report.pixel}`});
    address.start();
}

byId("command").textContent = byId("command").title = `${report.command} (exit status ${report.exitStatus})`;
byId("notes").append(...report.notes.map(note => element("li", {}, note)));
byId("content").hidden = !report.passes.length;
if (report.passes.length) start();
showBusy();
