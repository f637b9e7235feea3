// Finding a step: the passes, the list of steps with its filter, and the controls that move through it.

import {byId, element, span, whenChanged} from "./dom.js";
import {changesStencil, choicesFor, matchingSteps} from "./filter.js";
import {touchesPixel} from "./opening.js";
import {RowList} from "./rows.js";
import {count, counted, summaryOf} from "./words.js";

const COLUMNS = [["Step", "72px"], ["Label", "minmax(0, 1fr)"], ["Passed", "var(--count-width)"], ["", "6px"]];
const BUTTON_KEYS = {"ArrowLeft": "previous", "ArrowRight": "next", "[": "previous-change", "]": "next-change"};
const FIELD_KEYS = {"g": "draw", "/": "label"};

function cellsOf(step) {
    const summary = summaryOf(step).replace("front: ", "F ").replace("back: ", "B ");
    return [step.name, [step.label, " ", span(summary, "dim")], step.counts ? count(step.counts.passed) : "",
            span(step.warnings?.length ? "!" : "", "warning")];
}

function passText(pass, matches) {
    const marks = [pass.steps.some(step => step.warnings?.length) && "warnings", touchesPixel(pass) && "on the pixel",
                   matches && counted(matches.length, "match", "matches")].filter(Boolean);
    const aspects = ["depth", "stencil"].filter(aspect => pass.pictures.some(({kind}) => kind === aspect));
    const facts = [`${pass.area.width}x${pass.area.height}`, ...aspects, counted(pass.draws.length, "draw"), ...marks];
    return `${pass.name}: ${facts.join(", ")}`;
}

export class StepFinder {
    constructor(report, address) {
        Object.assign(this, {passes: report.passes, address, choices: choicesFor(report)});
        this.list = new RowList(byId("steps"), (step, isPassing) => address[isPassing ? "adjust" : "go"]({step}));
        for (const [value, [text]] of this.choices) byId("show").append(element("option", {value}, text));
        this.passes.forEach((_, index) => byId("pass").append(element("option", {value: index + 1})));
        this.showPasses = whenChanged((label, show) => this.passes.forEach((pass, index) => {
            byId("pass").options[index].text = passText(pass, (label || show) && this.matchesIn(pass, label, show));
        }));
        this.showList = whenChanged((pass, label, show) => {
            this.matches = this.matchesIn(pass, label, show);
            this.stencilChanges = matchingSteps(pass, null, changesStencil);
            this.list.setRows(COLUMNS, this.matches, index => cellsOf(pass.steps[index]));
            const share = `${count(this.matches.length)} of ${count(pass.steps.length)}`;
            byId("matches").textContent = label || show ? share : "";
            byId("step").max = pass.steps.length - 1;
        });
        this.listen();
    }

    matchesIn(pass, label, show) {
        return matchingSteps(pass, label, this.choices.get(show)?.[1]);
    }

    // The step that each button leads to, if any.
    targets() {
        const {step} = this.address.view;
        return {"previous": this.matches.findLast(index => index < step),
                "next": this.matches.find(index => index > step),
                "previous-change": this.stencilChanges.findLast(index => index < step),
                "next-change": this.stencilChanges.find(index => index > step)};
    }

    goToDraw(input) {
        const {draws} = this.passes[this.address.view.pass - 1];
        const step = draws[Number(input.value.replace(",", "")) - 1];
        input.setCustomValidity(step === undefined ? `This pass has ${counted(draws.length, "draw")}.` : "");
        if (!input.reportValidity()) return;
        input.value = "";
        this.address.go({step, ...this.matches.includes(step) ? {} : {label: null, show: null}});
    }

    listen() {
        const {address} = this;
        const move = (button, how) => {
            const step = this.targets()[button];
            if (step !== undefined) address[how]({step});
        };
        for (const button of ["previous", "next"]) {
            byId(button).addEventListener("click", () => move(button, "adjust"));
            byId(`${button}-change`).addEventListener("click", () => move(`${button}-change`, "go"));
        }
        byId("pass").addEventListener("change", ({target}) => address.go({pass: Number(target.value), step: null}));
        byId("step").addEventListener("input", ({target}) => address.adjust({step: Number(target.value)}));
        byId("label").addEventListener("input", ({target}) => address.adjust({label: target.value || null}));
        byId("show").addEventListener("change", ({target}) => address.go({show: target.value || null}));
        byId("draw").addEventListener("input", ({target}) => target.setCustomValidity(""));
        byId("draw").addEventListener("keydown", ({key, target}) => key === "Enter" && this.goToDraw(target));
        document.addEventListener("keydown", event => {
            if (event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
            if (event.target.matches("input, select, pre")) return;
            const [button, field] = [BUTTON_KEYS[event.key], FIELD_KEYS[event.key]];
            if (button) move(button, "adjust");
            if (field) byId(field).focus();
            if (button || field) event.preventDefault();
        });
    }

    show(view, pass) {
        this.showPasses(view.label, view.show);
        this.showList(pass, view.label, view.show);
        this.list.setChosen(index => index === view.step);
        for (const name of ["pass", "step", "label", "show"]) {
            if (byId(name).value !== String(view[name] ?? "")) byId(name).value = view[name] ?? "";
        }
        // A button that is really disabled would drop the keyboard's focus.
        for (const [button, step] of Object.entries(this.targets())) byId(button).ariaDisabled = step === undefined;
    }
}
