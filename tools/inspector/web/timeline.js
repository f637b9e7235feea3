// One picture through the steps of its pass. page.py has packed the patches of neighbouring steps into runs.

import {applyPatches, applyToPixel, inflate, wholePicture} from "./patches.js";
import {Texels} from "./texels.js";
import {breathe} from "./work.js";

const MAX_CACHED_BYTES = 48 << 20;

export const hasPicture = (picture, step) =>
    step < picture.steps.sizes.length || picture.last !== null && step >= picture.settledAt;

export class Timeline {
    constructor(picture, pass) {
        this.picture = picture;
        this.area = pass.area;
        this.stepCount = pass.steps.length;
        this.keptSteps = picture.steps.sizes.length;
        this.offsets = [0];  // the bytes of patches before each step
        for (const size of picture.steps.sizes) this.offsets.push(this.offsets.at(-1) + size);
        this.cache = new Map();
        this.cachedBytes = 0;
        this.texels = null;
        this.applied = 0;  // how many steps `texels` has had
    }

    async patchesOf(run) {
        const patches = this.cache.get(run) ?? await inflate(run.text);
        if (!this.cache.has(run) && this.cachedBytes < MAX_CACHED_BYTES) {
            this.cache.set(run, patches);
            this.cachedBytes += patches.length;
        }
        await breathe();
        const start = this.offsets[run.first];
        return (first, end) => patches.subarray(this.offsets[first] - start, this.offsets[end] - start);
    }

    last() {
        return this.lastTexels ??= wholePicture(this.picture.last, this.picture, this.area);
    }

    // A patch undoes itself, so the way to a step may lead forwards or back, from here or from either end.
    async startNear(target) {
        const distance = from => Math.abs(this.offsets[target] - this.offsets[from]);
        const fromHere = this.texels ? distance(this.applied) : Infinity;
        const isWhole = this.keptSteps === this.stepCount && this.picture.last !== null;
        if (isWhole && distance(this.keptSteps) < Math.min(fromHere, distance(0))) {
            [this.texels, this.applied] = [(await this.last()).copy(), this.keptSteps];
        } else if (distance(0) < fromHere) {
            [this.texels, this.applied] = [new Texels(this.picture, this.area.width * this.area.height), 0];
        }
    }

    // Null if they were left out. They stay good until the next call.
    async texelsAfter(step, isWanted) {
        if (this.picture.last !== null && step >= this.picture.settledAt) return this.last();
        if (step >= this.keptSteps) return null;
        const target = step + 1;
        await this.startNear(target);
        const [low, high] = [Math.min(this.applied, target), Math.max(this.applied, target)];
        const isForwards = this.applied < target;
        const runs = this.picture.steps.runs.filter(run => run.end > low && run.first < high);
        for (const run of isForwards ? runs : runs.reverse()) {
            if (!isWanted()) return null;
            const [first, end] = [Math.max(run.first, low), Math.min(run.end, high)];
            applyPatches((await this.patchesOf(run))(first, end), this.area, this.texels);
            this.applied = isForwards ? end : first;
        }
        this.applied = target;
        return this.texels;
    }

    // A map from the first step, and each that changes the pixel, to its texel; to null where steps were left out.
    async historyOf(place, isWanted) {
        const texel = new Texels(this.picture, 1);
        const history = new Map([[0, texel.copy()]]);
        for (const run of this.picture.steps.runs) {
            if (!isWanted()) return history;
            const between = await this.patchesOf(run);
            for (let step = run.first; step < run.end; ++step) {
                if (applyToPixel(between(step, step + 1), this.area, place, texel)) history.set(step, texel.copy());
            }
        }
        const isSettled = this.picture.last !== null && this.keptSteps > this.picture.settledAt;
        if (this.keptSteps === this.stepCount || isSettled) return history;
        history.set(this.keptSteps, null);
        if (this.picture.last === null) return history;
        const {bytes, pixelCount} = await this.last();
        const pixel = place[1] * this.area.width + place[0];
        texel.bytes = texel.bytes.map((_, byte) => bytes[byte * pixelCount + pixel]);
        return history.set(this.stepCount - 1, texel);
    }
}
