// The list of all warnings of the report.

import {byId, span} from "./dom.js";
import {RowList} from "./rows.js";
import {counted} from "./words.js";

export class WarningList {
    constructor({passes}, address) {
        const all = passes.flatMap((pass, passIndex) => pass.steps.flatMap((step, index) =>
            (step.warnings ?? []).map(({kind}) => ({pass: passIndex + 1, step: index, kind}))));
        this.list = new RowList(byId("warnings"), ({pass, step}, isPassing) =>
            address[isPassing ? "adjust" : "go"]({pass, step}));
        const heading = all.length ? counted(all.length, "warning") : "No warnings";
        this.list.setRows([[heading, "130px"], ["", "minmax(0, 1fr)"]], all, ({pass, step, kind}) => {
            const {number, steps} = passes[pass - 1];
            return [span(kind, "warning"), [steps[step].name, span(`, pass ${number}`, "dim")]];
        });
    }

    show(view) {
        this.list.setChosen(({pass, step}) => pass === view.pass && step === view.step);
    }
}
