// The texels of one picture at one moment, as a plane for each of their bytes, and what they mean.

import {shortNumber} from "./words.js";

const WORD = new Uint32Array(1);
const WORD_AS_FLOAT = new Float32Array(WORD.buffer);

function floatOf(word) {
    WORD[0] = word;
    return WORD_AS_FLOAT[0];
}

// A float of five exponent bits and no sign.
function smallFloat(code, mantissaBits) {
    const exponent = code >> mantissaBits & 31;
    const fraction = (code & (1 << mantissaBits) - 1) / 2 ** mantissaBits;
    if (exponent === 31) return fraction ? NaN : Infinity;
    return exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14;
}

function decodeChannel(word, {bits, shift, numeric}) {
    const code = word << 32 - bits - shift % 32 >>> 32 - bits;
    const signed = code << 32 - bits >> 32 - bits;
    switch (numeric) {
        case "unorm": case "srgb": return code / (2 ** bits - 1);
        case "snorm": return Math.max(signed / (2 ** (bits - 1) - 1), -1);
        case "sint": case "sscaled": return signed;
        case "ufloat": return smallFloat(code, bits - 5);
        case "sfloat": return bits === 32 ? floatOf(code) : smallFloat(code, 10) * (signed < 0 ? -1 : 1);
        default: return code;
    }
}

export class Texels {
    // `picture` is its description in the report.
    constructor(picture, pixelCount, bytes = new Uint8Array(pixelCount * picture.texelBytes)) {
        this.picture = picture;
        this.pixelCount = pixelCount;
        this.bytes = bytes;
    }

    copy() {
        return new Texels(this.picture, this.pixelCount, this.bytes.slice());
    }

    wordAt(pixel, firstByte) {
        let word = 0;
        for (let byte = Math.min(firstByte + 4, this.picture.texelBytes); byte-- > firstByte;)
            word = word << 8 | this.bytes[byte * this.pixelCount + pixel];
        return word;
    }

    channelAt(pixel, channel) {
        return channel.bits ? decodeChannel(this.wordAt(pixel, (channel.shift >> 5) * 4), channel) : 0;
    }

    // Of any picture but a colour.
    numberAt(pixel) {
        const word = this.wordAt(pixel, 0);
        return this.picture.kind === "depth" ? floatOf(word) / this.picture.depthScale : word;
    }

    // From 0 to 255, as near as a screen comes.
    rgbAt(pixel) {
        const {channels} = this.picture;
        const scale = channels[0].numeric.endsWith("int") ? 1 : 255;
        return channels.slice(0, 3).map(channel => this.channelAt(pixel, channel) * scale);
    }

    textAt(pixel) {
        const {kind, channels} = this.picture;
        if (kind === "color") {
            const digits = channel => channel.bits > 8 ? 5 : 3;
            return channels.filter(channel => channel.bits)
                .map(channel => Number(this.channelAt(pixel, channel).toFixed(digits(channel)))).join(" ");
        }
        const value = this.numberAt(pixel);
        return kind === "stencil" ? `${value} (0b${value.toString(2).padStart(8, "0")})` : shortNumber(value);
    }

    // How many pixels have each value of a stencil.
    histogram() {
        const counts = new Uint32Array(256);
        for (let pixel = 0; pixel < this.pixelCount; ++pixel) ++counts[this.bytes[pixel]];
        return counts;
    }

    // A byte for each pixel: 1 where the two differ, else 0.
    differencesFrom(other) {
        const mask = new Uint8Array(this.pixelCount);
        for (let index = 0; index < this.bytes.length; ++index) {
            if (this.bytes[index] !== other.bytes[index]) mask[index % this.pixelCount] = 1;
        }
        return mask;
    }
}
