// Colour and simple lighting.

const float kTurn = 6.2831853;
const vec3 kTowardsSun = normalize(vec3(0.5, 0.8, 0.45));

// Between linear light and the image, with a gamma of 2.
vec3 decode(vec3 color) { return color * color; }
vec4 encode(vec3 light) { return vec4(sqrt(max(light, 0)), 1); }

vec3 toneMap(vec3 light) { return 1 - exp(-light); }

vec3 palette(float phase) { return 0.55 + 0.42 * cos(kTurn * (phase + vec3(0, 0.68, 0.42))); }

vec3 blinnPhong(vec3 albedo, vec3 normal, vec3 towardsLight, vec3 towardsEye) {
    float highlight = pow(max(dot(normal, normalize(towardsLight + towardsEye)), 0), 48);
    return (albedo + 0.6 * highlight) * max(dot(normal, towardsLight), 0);
}

vec3 daylight(vec3 albedo, vec3 normal, vec3 towardsEye) {
    vec3 ambient = mix(vec3(0.06, 0.04, 0.05), vec3(0.2, 0.25, 0.36), 0.5 + 0.5 * normal.y);
    return albedo * ambient + vec3(0.95, 0.88, 0.75) * blinnPhong(albedo, normal, kTowardsSun, towardsEye);
}

// A smooth field in about -1..1: waves of rising frequency, each bent by those before it.
float swirl(vec2 point, float seconds, int octaves) {
    float sum = 0;
    float weight = 0.4;
    for (int octave = 0; octave < octaves; ++octave) {
        vec2 wave = sin(point + 0.3 * seconds + octave);
        sum += weight * (wave.x + wave.y);
        point = mat2(1.2, 0.9, -0.9, 1.2) * (point + 0.45 * wave.yx);
        weight *= 0.62;
    }
    return sum;
}
