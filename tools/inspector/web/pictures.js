// Loads the pictures of the chosen step, and puts them on the stage.

import {byId, whenChanged} from "./dom.js";
import {Figure} from "./figure.js";
import {Legend} from "./legend.js";
import {dimmedOutside, lookOf, shownStencil} from "./looks.js";
import {Stage} from "./stage.js";
import {Timeline} from "./timeline.js";
import {PICTURE_NAMES, pictureName} from "./words.js";
import {LatestJob} from "./work.js";

const LEFT_OUT = "Left out to bound the size. Choose fewer --frames, or a larger --max-size.";

// What is drawn into comes before what it is resolved into. The legend is of the first stencil.
const KINDS = Object.keys(PICTURE_NAMES);
const rank = ({kind, resolveOf}) => KINDS.indexOf(kind) + (Number.isInteger(resolveOf) ? KINDS.length : 0);

function figureOf(picture) {
    const {kind, samples, sample, format, loadOp, storeOp} = picture;
    const facts = [samples > 1 && `sample ${sample} of ${samples}`, format, loadOp, storeOp].filter(Boolean).join(", ");
    return new Figure({name: pictureName(picture), given: picture.name, style: kind,
                       facts: facts || "Fragments that covered each pixel"});
}

export class Pictures {
    constructor(report, address) {
        this.stage = new Stage(address, pin => address.go({pin, tab: "pixel"}));
        this.legend = new Legend(address);
        this.job = new LatestJob(byId("stage"));
        this.showPass = whenChanged(pass => {
            const pictures = pass.pictures.toSorted((a, b) => rank(a) - rank(b));
            this.timelines = pictures.map(picture => new Timeline(picture, pass));
            this.stage.setFigures(pictures.map(figureOf), pass.area);
            byId("values").hidden = !pictures.some(({kind}) => kind === "stencil");
            const absence = report.layer < pass.layers ? LEFT_OUT : `This pass has no layer ${report.layer}.`;
            byId("no-pictures").textContent = pictures.length ? "" : absence;
        });
        this.showStep = whenChanged((pass, step, bit, value) =>
            this.job.start(isWanted => this.load(step, {bit, value}, isWanted)));
    }

    async load(step, options, isWanted) {
        const all = await Promise.all(this.timelines.map(timeline => timeline.texelsAfter(step, isWanted)));
        if (!isWanted()) return;
        const stencil = all.find(texels => texels?.picture.kind === "stencil") ?? null;
        const isIsolated = pixel => shownStencil(stencil.bytes[pixel], options.bit) === options.value;
        all.forEach((texels, index) => {
            const look = texels && lookOf(texels, options);
            const isMasked = look && stencil && options.value !== null && texels.picture.kind !== "stencil";
            this.stage.figures[index].setLook(isMasked ? dimmedOutside(look, isIsolated) : look, LEFT_OUT);
        });
        this.legend.show(stencil, options);
        this.stage.show(true);
    }

    show(view, pass) {
        this.showPass(pass);
        this.showStep(pass, view.step, view.bit, view.value);
        byId("bit").value = view.bit ?? "";
        this.stage.show();
    }
}
