"""Short ways to write a scene, and to ask what a project's checks say."""

from tests.support.sandbox import Sandbox


def scene(*nodes, connections=(), uid="", resources=""):
    """A node is `Path/Name Type`, and then any of a script, a scene to instance, `%`, or `key=value`.

    Its type is `-` if it comes from an instance. The first node is the root.
    """
    files, body = [], []
    for number, node in enumerate(nodes):
        path, type_, *rest = node.split()
        parent, _, name = path.rpartition("/")
        head = f'name="{name}"' + f' type="{type_}"' * (type_ != "-") + f' parent="{parent or "."}"' * (number > 0)
        properties = []
        for word in rest:
            if word == "%" or "=" in word:
                properties.append("unique_name_in_owner = true" if word == "%" else word.replace("=", " = "))
                continue
            file, _, file_uid = word.partition("@")
            is_script = file.lower().endswith((".gd", ".cs"))
            named = f'uid="uid://{file_uid}" ' * bool(file_uid) + f'path="res://{file}"'
            files.append(f'[ext_resource type="{"Script" if is_script else "PackedScene"}" {named} id="{len(files)}"]')
            if is_script:
                properties.append(f'script = ExtResource("{len(files) - 1}")')
            else:
                head += f' instance=ExtResource("{len(files) - 1}")'
        body.append("\n".join([f"[node {head}]", *properties]))
    for connection in connections:
        source, signal, target, method, *rest = connection.split()
        body.append(f'[connection signal="{signal}" from="{source}" to="{target}" method="{method}" {" ".join(rest)}]')
    header = "[gd_scene format=3" + f' uid="uid://{uid}"' * bool(uid) + "]"
    return "\n\n".join([header, *files, resources, *body]) + "\n"


def main_class(body, parent="Node", members=""):
    return f"(defclass A ({parent}) main {members}\n  (defn run (x) {body}))\n"


def codes(folder, files, major=4):
    return [each["code"] for each in Sandbox(folder, files, major).build("check").diagnostics]
