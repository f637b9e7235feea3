// The pinned pixel through every step that changed it, read from the pictures, and the command for its fragments.

import {pixel} from "./address.js";
import {byId, span, swatch, whenChanged} from "./dom.js";
import {STENCIL_COLORS} from "./palette.js";
import {RowList} from "./rows.js";
import {pictureName} from "./words.js";
import {LatestJob} from "./work.js";

// In the order of the columns.
const WIDTHS = {stencil: "96px", depth: "100px", color: "190px"};

function commandFor({rerun, command, layer, sample}, pin) {
    const option = `--pixel ${pin}`;
    if (rerun) return `cd ${rerun.directory} && ${rerun.tool} ${option} -- ${command}`;
    return ["frisket-inspect", layer && `--layer ${layer}`, sample && `--sample ${sample}`, option, "--", command]
        .filter(Boolean).join(" ");
}

// Each row has the texel of every picture before and after its step; null where that is not known.
function rowsOf(histories) {
    const steps = [...new Set(histories.flatMap(history => [...history.keys()]))].sort((a, b) => a - b);
    let before = histories.map(() => null);
    return steps.map(step => {
        const after = histories.map((history, index) => history.has(step) ? history.get(step) : before[index]);
        const row = {step, before, after};
        before = after;
        return row;
    });
}

function valueCell(before, after) {
    if (!after) return span("left out", "warning");
    const {kind} = after.picture;
    const style = after === before ? "dim" : "";
    if (kind === "depth") return span(after.textAt(0), style);
    if (kind === "color") return [swatch(after.rgbAt(0)), span(after.textAt(0), style)];
    const change = before && after !== before ? `${before.numberAt(0)} \u2192 ` : "";
    return [swatch(STENCIL_COLORS[after.numberAt(0)]), span(change + after.numberAt(0), style)];
}

export class PixelPanel {
    constructor(report, address, pictures) {
        Object.assign(this, {report, address, pictures, job: new LatestJob(byId("pixel"))});
        this.list = new RowList(byId("changes"), ({step}, isPassing) => address[isPassing ? "adjust" : "go"]({step}));
        this.showPin = whenChanged((pass, pin) => {
            byId("pin").value = pin;
            byId("capture").value = pin && commandFor(report, pin);
            byId("copy").textContent = "Copy";
            byId("capturing").hidden = !pin;
            this.job.start(isWanted => this.load(pass, isWanted));
        });
        byId("pin").addEventListener("input", ({target}) => target.setCustomValidity(""));
        byId("pin").addEventListener("change", ({target}) => {
            const pin = pixel(target.value);
            target.setCustomValidity(pin || !target.value ? "" : "Expected X,Y, such as 10,20.");
            if (target.reportValidity()) address.go({pin});
        });
        byId("copy").addEventListener("click", () => this.copy());
    }

    copy() {
        byId("capture").select();
        const copied = navigator.clipboard?.writeText(byId("capture").value) ?? Promise.reject();
        copied.then(() => "Copied", () => "Press Ctrl+C").then(text => byId("copy").textContent = text);
    }

    noteOn(place, timelines) {
        if (!this.address.view.pin) return "Click a picture, or type a pixel, to see every step that changed it.";
        if (!place) return "It is outside this pass.";
        if (!timelines.length) return "This pass has no pictures.";
        return this.report.rerun ? "" : "Add the other options of the first run to the command, such as --zink.";
    }

    async load(pass, isWanted) {
        const place = this.pictures.stage.pin();
        const timelines = [false, true].flatMap(isResolved => Object.keys(WIDTHS).flatMap(kind =>
            this.pictures.timelines.filter(({picture}) =>
                place && picture.kind === kind && Number.isInteger(picture.resolveOf) === isResolved)));
        const histories = await Promise.all(timelines.map(timeline => timeline.historyOf(place, isWanted)));
        if (!isWanted()) return;
        byId("pixel-note").textContent = this.noteOn(place, timelines);
        byId("changes").hidden = !timelines.length;
        const columns = timelines.map(({picture}) => [pictureName(picture), WIDTHS[picture.kind]]);
        this.list.setRows([["Step", "80px"], ...columns, ["Label", "minmax(90px, 1fr)"]], rowsOf(histories),
            ({step, before, after}) => [pass.steps[step].name,
                ...after.map((texel, index) => valueCell(before[index], texel)), pass.steps[step].label]);
        this.showChosen();
    }

    showChosen() {
        this.list.setChosen(({step}) => step === this.address.view.step);
    }

    show(view, pass) {
        this.showPin(pass, view.pin?.join(",") ?? "");
        this.showChosen();
    }
}
