// Every fragment on the pixel that was captured with --pixel, and what the tests made of it.

import {byId, span, whenChanged} from "./dom.js";
import {RowList} from "./rows.js";
import {OUTCOME_NAMES, SIGNS, hex, shortNumber} from "./words.js";

function comparison(test, left, right) {
    const text = test.compareOp in SIGNS ? `${left} ${SIGNS[test.compareOp]} ${right}` : test.compareOp;
    return span(`${text}: ${test.passed ? "pass" : "fail"}`, test.passed ? "" : "warning");
}

function stencilTestOf({stencilTest: test, stencil}) {
    const masked = value => test.compareMask === 0xff ? value : `(${value} & ${hex(test.compareMask)})`;
    return test ? comparison(test, masked(test.reference), masked(stencil.before)) : "";
}

function changeOf(aspect) {
    if (!aspect) return "";
    const [before, after] = [aspect.before, aspect.after].map(shortNumber);
    return before === after ? span(before, "dim") : `${before} \u2192 ${after}`;
}

// Each is a heading, a width, and the contents for an event. The stencil comes first, so that it is always in view.
function columnsFor({steps, layers, history}) {
    const isMasked = name => history.some(({stencilTest}) => stencilTest && stencilTest[name] !== 0xff);
    const writeMask = test => test && test.writeMask !== 0xff ? `, mask ${hex(test.writeMask)}` : "";
    return [
        ["Stencil", "88px", event => changeOf(event.stencil)],
        ["Step", "80px", event => steps[event.step].name],
        layers > 1 && ["Layer", "44px", event => event.layer],
        history.some(event => event.sample > 0) && ["Sample", "56px", event => event.sample],
        ["Face", "42px", event => event.face ?? ""],
        ["Outcome", "96px", event => OUTCOME_NAMES[event.outcome]],
        ["Operation", isMasked("writeMask") ? "250px" : "176px",
         event => (event.op ?? "") + writeMask(event.stencilTest)],
        ["Reference, stored", isMasked("compareMask") ? "240px" : "124px", stencilTestOf],
        ["Depth, stored", "226px", ({depthTest: test, depth}) =>
            test ? comparison(test, shortNumber(test.depth), shortNumber(depth.before)) : ""],
        ["Depth", "184px", event => changeOf(event.depth)],
    ].filter(Boolean);
}

export class FragmentPanel {
    constructor(address) {
        this.list = new RowList(byId("events"), ({step}, isPassing) => address[isPassing ? "adjust" : "go"]({step}));
        this.showPass = whenChanged(pass => {
            const columns = columnsFor(pass);
            this.list.setRows(columns, pass.history, event => columns.map(([, , cellOf]) => cellOf(event)));
            byId("events").hidden = !pass.history.length;
            byId("no-events").hidden = pass.history.length > 0;
        });
    }

    show(view, pass) {
        this.showPass(pass);
        this.list.setChosen(({step}) => step === view.step);
    }
}
