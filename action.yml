name: Set up Frisket
description: Runs the Vulkan and OpenGL of a job's later steps on Frisket, and keeps its code cache between runs

inputs:
  packages:
    description: >-
      The folder, or its URL, that has the tarballs of this version. By default, the release that the action's tag names.
    default: ""
  sha256:
    description: The checksums to accept, one for each architecture, with spaces between them
    default: ""
  options:
    description: Options of frisket-run, such as --claim-conformance
    default: ""
  apt-packages:
    description: Installed if they are missing. OpenGL also needs Mesa, and a window needs xvfb.
    default: libvulkan1
  cache-name:
    description: Jobs of different names keep different code caches. Give each job of a matrix its own.
    default: ""

outputs:
  prefix:
    description: The folder that Frisket is in
    value: ${{ steps.setup.outputs.prefix }}

runs:
  using: composite
  steps:
    - id: setup
      shell: bash
      env:
        PACKAGES: ${{ inputs.packages }}
        RELEASE: ${{ github.server_url }}/${{ github.action_repository }}/releases/download/${{ github.action_ref }}
        SHA256: ${{ inputs.sha256 }}
        OPTIONS: ${{ inputs.options }}
        APT_PACKAGES: ${{ inputs.apt-packages }}
      run: >-
        python3 -B "$GITHUB_ACTION_PATH/tools/setup-job" --sha256="$SHA256" --options="$OPTIONS"
        --apt-packages="$APT_PACKAGES" -- "${PACKAGES:-$RELEASE}"

    # An entry of GitHub's cache never changes, so each run restores the latest and saves a new one.
    - if: steps.setup.outputs.cache-folder != ''
      uses: actions/cache@v4
      with:
        path: ${{ steps.setup.outputs.cache-folder }}
        key: ${{ steps.setup.outputs.cache-key }}-${{ inputs.cache-name || github.job }}-run-${{ github.run_id }}
        restore-keys: ${{ steps.setup.outputs.cache-key }}-${{ inputs.cache-name || github.job }}-run-
