// Two-sided stencil shadows in OpenGL 4.6, by the API that its argument names: glx, egl-x11, egl-surfaceless or
// egl-device. It prints the renderer, the version and the middle row.
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glx.h>
#include <stdlib.h>
#include <string.h>

#include "shadow_scene.h"

static void require(int condition, const char* what) {
    if (condition) return;
    fprintf(stderr, "no %s\n", what);
    exit(1);
}

static void startGlx(void) {
    Display* display = XOpenDisplay(NULL);
    require(display != NULL, "X display");
    int count = 0;
    GLXFBConfig* configs =
        glXChooseFBConfig(display, DefaultScreen(display), (int[]){GLX_STENCIL_SIZE, 8, None}, &count);
    require(count > 0, "GLX configuration");
    const int version[] = {GLX_CONTEXT_MAJOR_VERSION_ARB, 4, GLX_CONTEXT_MINOR_VERSION_ARB, 6, None};
    const PFNGLXCREATECONTEXTATTRIBSARBPROC createContext =
        (PFNGLXCREATECONTEXTATTRIBSARBPROC)glXGetProcAddress((const GLubyte*)"glXCreateContextAttribsARB");
    require(glXMakeContextCurrent(display, None, None, createContext(display, configs[0], NULL, True, version)),
            "GLX context");
}

static void startEgl(const char* platform) {
    EGLDisplay display = EGL_NO_DISPLAY;
    if (strcmp(platform, "egl-device") == 0) {
        EGLDeviceEXT device = NULL;
        EGLint count = 0;
        ((PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT"))(1, &device, &count);
        display = eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, NULL);
    } else {
        const int isOnX11 = strcmp(platform, "egl-x11") == 0;
        display = eglGetPlatformDisplay(isOnX11 ? EGL_PLATFORM_X11_KHR : EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    }
    require(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API), "EGL display");
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 6, EGL_NONE};
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
    require(context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context), "EGL context");
}

static void attach(GLenum attachment, GLenum format) {
    GLuint buffer = 0;
    glCreateRenderbuffers(1, &buffer);
    glNamedRenderbufferStorage(buffer, format, kSidePixels, kSidePixels);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer);
}

static void bindTarget(void) {
    GLuint framebuffer = 0;
    glCreateFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA8);
    attach(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8);
    glViewport(0, 0, kSidePixels, kSidePixels);
}

static void addShader(GLuint program, GLenum stage, const char* source) {
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void bindProgram(void) {
    const GLuint program = glCreateProgram();
    addShader(program, GL_VERTEX_SHADER,
              "#version 460\n layout(location = 0) uniform vec3 strip; void main() {"
              "gl_Position = vec4(vec3(strip[gl_VertexID % 2], gl_VertexID / 2, strip.z) * 2 - 1, 1); }");
    addShader(program, GL_FRAGMENT_SHADER, "#version 460\n out vec4 color; void main() { color = vec4(1); }");
    glLinkProgram(program);
    glUseProgram(program);
    GLuint noVertices = 0;
    glCreateVertexArrays(1, &noVertices);
    glBindVertexArray(noVertices);
}

static void draw(int index) {
    const struct Strip strip = kStrips[index];
    glUniform3f(0, strip.from / kSidePixels, strip.to / kSidePixels, strip.depth);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

static void drawScene(void) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    draw(kFloor);

    glDepthMask(GL_FALSE);
    glEnable(GL_STENCIL_TEST);
    glStencilOpSeparate(GL_FRONT, GL_KEEP, GL_DECR_WRAP, GL_KEEP);
    glStencilOpSeparate(GL_BACK, GL_KEEP, GL_INCR_WRAP, GL_KEEP);
    for (int face = 0; face < kVolumeFaces; ++face) draw(kFirstVolumeFace + face);

    glStencilFunc(GL_EQUAL, 0, 0xff);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    draw(kFloor);
}

int main(int count, char** arguments) {
    require(count == 2, "name of an API");
    if (strcmp(arguments[1], "glx") == 0) {
        startGlx();
    } else {
        startEgl(arguments[1]);
    }
    printf("renderer: %s\nversion: %s\n", glGetString(GL_RENDERER), glGetString(GL_VERSION));
    bindTarget();
    bindProgram();
    drawScene();
    unsigned row[kSidePixels];
    glReadPixels(0, kSidePixels / 2, kSidePixels, 1, GL_RGBA, GL_UNSIGNED_BYTE, row);
    printRow(row);
    return glGetError() != GL_NO_ERROR;
}
