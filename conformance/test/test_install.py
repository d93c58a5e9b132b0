"""What is installed and packaged from the existing build. from_scratch.py has the checks that need another."""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import tarfile
from pathlib import Path

import jsonschema
import pytest

from harness import BINARY, ROOT, need_program, vector_files

BUILD = Path(BINARY).parent
CLEAN = {name: value for name, value in os.environ.items() if not name.startswith("MAYDAY_")}
CALL = "emergency/unregistered/forwards-urn"


def call(*command, status=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600, env=CLEAN, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def cached(build):
    return dict(re.findall(r"(?m)^(\w+):\w+=(.*)$", (build / "CMakeCache.txt").read_text()))


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed in one place, and moved to another."""
    folder = tmp_path_factory.mktemp("install")
    call("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def test_the_moved_command_runs_on_its_own_vectors(prefix, tmp_path):
    (tmp_path / "link").symlink_to(prefix / "bin/mayday")
    assert "1 passed" in call(tmp_path / "link", "run", CALL, cwd=tmp_path)
    call(prefix / "bin/mayday", "init", "signer", "--config", "signer.json", cwd=tmp_path)
    assert json.loads((tmp_path / "signer.json").read_text())["private_key"].startswith(f"{prefix}/share/mayday/")


def test_a_lone_copy_takes_the_checkouts_vectors_and_an_installation_never_does(prefix, tmp_path):
    shutil.copytree(prefix / "bin", tmp_path / "bin")
    assert "1 passed" in call(tmp_path / "bin/mayday", "run", CALL, cwd=tmp_path)
    (tmp_path / "share/mayday").mkdir(parents=True)
    assert f"{tmp_path}/share/mayday/vectors" in call(tmp_path / "bin/mayday", "run", CALL, cwd=ROOT, status=2)


def test_everything_is_installed_and_the_links_in_the_docs_hold(prefix):
    for name in ("man/man1/mayday.1", "bash-completion/completions/mayday", "zsh/site-functions/_mayday",
                 "fish/vendor_completions.d/mayday.fish"):
        assert "preflight" in (prefix / "share" / name).read_text()
    data = prefix / "share/mayday"
    assert "Version 2.0, January 2004" in (data / "LICENSE").read_text()
    assert os.access(data / "conformance/examples/kamailio/launch.sh", os.X_OK)
    for page in "vendor-guide", "install", "targets", "adapter", "vectors":
        links = re.findall(r"\]\(([^)#]+)", (data / f"docs/{page}.md").read_text())
        assert links and [link for link in links if not (data / "docs" / link).exists()] == []
    included = {name for header in prefix.rglob("*.hpp") for name in re.findall('"(mayday/.*)"', header.read_text())}
    assert included and [name for name in included if not (prefix / "include" / name).exists()] == []


def test_a_consumer_finds_the_package(prefix, tmp_path):
    call("cmake", "-S", prefix / "share/mayday/conformance/examples/consumer", "-B", tmp_path, "-G", "Ninja",
         f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_CXX_COMPILER=" + cached(BUILD)["CMAKE_CXX_COMPILER"],
         "-DCMAKE_CXX_FLAGS=" + cached(BUILD)["CMAKE_CXX_FLAGS"])
    assert str(ROOT) not in call("cmake", "--build", tmp_path, "--verbose")
    output = call(tmp_path / "consumer")
    assert "to 127.0.0.1:6001\nINVITE urn:service:sos SIP/2.0" in output and "Resource-Priority: esnet.1" in output


def test_as_a_subdirectory_it_leaves_the_parent_alone(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.25)
        project(parent LANGUAGES CXX)
        get_cmake_property(names VARIABLES)
        list(FILTER names INCLUDE REGEX "^CMAKE_")
        list(APPEND names CMAKE_PROJECT_VERSION CMAKE_INSTALL_LIBDIR CMAKE_CXX_EXTENSIONS BUILD_TESTING)
        foreach(name IN LISTS names)
          set(before_${{name}} "${{${{name}}}}")
        endforeach()
        include(FetchContent)
        FetchContent_Declare(mayday SOURCE_DIR "{ROOT}")
        FetchContent_MakeAvailable(mayday)
        foreach(name IN LISTS names)
          if(NOT "${{before_${{name}}}}" STREQUAL "${{${{name}}}}")
            message(SEND_ERROR "${{name}} has changed")
          endif()
        endforeach()
        add_executable(consumer "{ROOT}/conformance/examples/consumer/consumer.cpp")
        target_link_libraries(consumer PRIVATE mayday::conformance)
        file(GENERATE OUTPUT found CONTENT "$<TARGET_FILE_NAME:mayday::mayday> ${{mayday_VECTORS_DIR}}")""")
    build = tmp_path / "build"
    call("cmake", "-S", tmp_path, "-B", build, "-G", "Ninja")
    assert (build / "found").read_text() == f"mayday {ROOT}/vectors"
    (compiling,) = re.findall(r".* -c .*consumer\.cpp", call("ninja", "-C", build, "-t", "commands", "consumer"))
    assert not re.search(r" -W| -O\d", compiling)
    call("cmake", "--install", build, "--prefix", tmp_path / "prefix")
    assert not (tmp_path / "prefix").exists() and not list(build.rglob("CPackConfig.cmake"))


def test_one_command_makes_the_packages(tmp_path):
    for program in "dpkg-deb", "dpkg-shlibdeps":
        need_program(program)
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", "dist", cwd=tmp_path)
    (runtime,), (development,), (archive,) = (list(tmp_path.glob(f"dist/{pattern}")) for pattern in (
        "mayday_*.deb", "libmayday-dev_*.deb", "mayday-vectors-*.tar.gz"))

    call("dpkg-deb", "-x", runtime, tmp_path / "root")
    command = tmp_path / "root/usr/bin/mayday"
    assert "1 passed" in call(command, "run", CALL, cwd=tmp_path)
    assert (tmp_path / "root/usr/share/man/man1/mayday.1.gz").exists() and not (tmp_path / "root/usr/include").exists()
    depends = set(re.findall(r"(?:^|, )([^ ,\n]+)", call("dpkg-deb", "-f", runtime, "Depends")))
    provided = {Path(path).name for path in call("dpkg", "-L", *depends).split()}
    linked = set(re.findall(r"NEEDED +(\S+)", call("objdump", "-p", command)))
    assert linked and linked <= provided
    assert "/cmake/mayday/mayday-config.cmake" in call("dpkg-deb", "-c", development)
    needed = re.findall(r"lib\S+-dev", " ".join(re.findall(r"(?m)^build .*", (ROOT / "packages.txt").read_text())))
    declared = call("dpkg-deb", "-f", development, "Depends")
    assert {name for name in needed if name not in declared} == {"libcli11-dev"}

    with tarfile.open(archive) as packed:
        files = {member.name.split("/", 1)[1]: packed.extractfile(member).read()
                 for member in packed if member.isfile()}
    assert {name.split("/")[0] for name in files} == {"vectors", "docs", "LICENSE"} and "docs/vectors.md" in files
    assert all(files[str(path.relative_to(ROOT))] == path.read_bytes() for path in vector_files())
    jsonschema.validate(json.loads(files["vectors/fixtures.json"]), json.loads(files["vectors/schema.json"]))


def test_each_command_of_the_vendor_guide_works_as_printed(prefix, tmp_path, host):
    need_program("sipp")
    blocks = re.findall(r"(?s)```sh\n(.*?)```", (ROOT / "docs/vendor-guide.md").read_text())
    # The reader's own edit of the addresses, which also keeps this test apart from others.
    edit = f"sed -i s/127.0.0.1/{host}/g target.json pcscf.json\n"
    script = "".join(block + (edit if "mayday init" in block else "") for block in blocks)
    with (tmp_path / "log").open("w") as log, subprocess.Popen(
            ["bash", "-ex", "-c", script], cwd=tmp_path, stdout=log, stderr=log, start_new_session=True,
            env=CLEAN | {"PATH": f"{prefix}/bin:{os.environ['PATH']}"}) as shell:
        try:
            shell.wait(300)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGTERM)
    output = (tmp_path / "log").read_text()
    assert shell.returncode == 0 and "no fault found" in output, output
    assert (tmp_path / "report/index.html").exists()
    passed = [int(count) for count in re.findall(r"(?m)^(\d+) passed, 0 failed", output)]
    assert len(passed) >= 4 and min(passed) > 0 and passed[1] > 20, output
