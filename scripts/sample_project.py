"""Write a Godot project of GDLisp modules, about 75 lines each, for benchmarks and watcher tests.

lib/util.lisp holds plain functions, some of which the macros in lib/macros.lisp call. A tenth of the modules
are systems, each with a macro of its own. The rest are actors, which import the macros and two systems.
Running the project prints one checksum over all the actors. It is valid GDLisp 1.0.

With --scenes, each module has a scene, and each actor uses the nodes of its own.
"""

import argparse
from pathlib import Path
from string import Template

from tests.support.godot import MAJORS, write_files, write_project

FEWEST_MODULES = 5

UTIL = """\
(defconst PRIME 1000003)

;; Used by macros at compile time.
(defn square (n) (* n n))

(defn table-of (f size)
  (array->list (array/map f (range size))))

;; Used only at run time.
(defn mix (total n)
  (mod (+ (* total 31) (abs n)) PRIME))
"""
MACROS = """\
(use "res://lib/util.lisp" (square table-of))

(defmacro repeat (name count &rest body)
  `(for ,name (range ,count) ,.body))

(defmacro inc! (place &opt amount)
  `(set ,place (+ ,place ,(if amount amount 1))))

(defmacro squares (size)
  `[,.(table-of #'square size)])

(defmacro case-of (value &rest clauses)
  (let ((key (gensym)))
    `(let ((,key ,value))
       (cond ,.(list/map (lambda (clause) `((= ,key ,clause:car) ,.clause:cdr)) clauses)))))

(defmacro defrecord (name &rest fields)
  `(defclass ,name (Reference)
     (defvars ,.fields)
     (defn _init ,(list/map (lambda (field) `(access-slot self ,field)) fields))))
"""
SYSTEM = Template("""\
(use "res://lib/util.lisp" (mix square))
(use "res://lib/macros.lisp" open)

(defconst WEIGHT $weight)

(defmacro weighted (value)
  `(+ (* ,value ,WEIGHT) ,(square WEIGHT)))
""")
SYSTEM_RULE = Template("""
(defn rule-$k (values &opt floor-value)
  (let ((total $k)
        (lowest (or floor-value 0)))
    (for value values
      (cond
        ((< value lowest) (continue))
        ((= 0 (mod value 2)) (inc! total (weighted value)))
        (#t (set total (mix total value)))))
    total))
""")
ACTOR = Template("""\
(use "res://lib/util.lisp" (mix))
(use "res://lib/macros.lisp" open)
(use "res://systems/system_$a.lisp" as first)
(use "res://systems/system_$b.lisp" as second)

(defconst START-HEALTH $health)
(defconst TABLE (squares 8))
(defenum Mood IDLE CHASE FLEE REST)
(defrecord Hit amount source)

(defn next-mood (mood health)
  (case-of mood
    (Mood:IDLE (if (> health 20) Mood:CHASE Mood:FLEE))
    (Mood:CHASE (if (< health 50) Mood:FLEE Mood:CHASE))
    (Mood:FLEE Mood:REST)
    (Mood:REST Mood:IDLE)))

(defn make-counter (step)
  (let ((count 0))
    (lambda () (inc! count step))))

(defn path-length (points)
  (labels ((walk (rest so-far)
             (if rest
                 (walk rest:cdr (+ so-far (abs rest:car)))
                 so-far)))
    (walk points 0)))

(defclass Actor (Node2D) main
  (defsignal hurt (amount))
  (defvar health START-HEALTH (export int))
  (defvar mood Mood:IDLE)
  (defvar hits [])
  (defvar bag {"coins" $n "keys" 1})

  (defn (get alive) ()
    (> @health 0))

  (defn take-hit (amount source)
    (let* ((armor (elt TABLE (mod source 8)))
           (damage (max 1 (- amount armor))))
      (@hits:append (Hit:new damage source))
      (inc! @health (- damage))
      (@emit-signal "hurt" damage)
      damage))

  (defn think ()
    (set @mood (next-mood @mood @health))
    (when (and @alive (= @mood Mood:REST))
      (inc! @health (first/weighted 2)))
    (unless @alive
      (set (elt @bag "coins") 0)))

  (defn damage-taken ()
    (->> @hits
         (array/filter (lambda (hit) (> hit:amount 1)))
         (array/map (lambda (hit) hit:amount))))

  (defn score ()
    (let ((tick (make-counter 3))
          (total 0))
      (repeat turn 12
        (@take-hit (funcall tick) (+ turn $n))
        (@think)
        (set total (mix total (+ @mood (second/weighted turn)))))
      (-> total
          (mix (first/rule-1 (@damage-taken)))
          (mix (second/rule-2 TABLE 4))
          (mix (path-length `(1 -2 ,@health 4)))
          (mix (elt @bag "coins"))))))
""")
MAIN = Template("""\
(use "res://lib/util.lisp" (mix))

(defclass Main (Node) main
  (defn _ready ()
    (let ((total 0))
      (for n (range $actors)
        (let ((actor ((load (str "res://actors/group_" (/ n 25) "/actor_" n ".gd")):new)))
          (set total (mix total (actor:score)))
          (actor:free)))
      (print "checksum " total)
      ((@get-tree):quit))))
""")
ACTOR_IN_A_SCENE = """

  (defn _on-timer-timeout ()
    (set $Look:flip-h (< @health 10))
    ($Timer:start (* 0.5 @mood))))
"""
SCENE = Template("""\
[gd_scene format=$format]

[ext_resource type="Script" path="res://$script" id=1]

[node name="Root" type="$root"]
script = ExtResource(1)

[node name="Look" type="$sprite" parent="."]
position = Vector2(0, 0)

[node name="Timer" type="Timer" parent="."]
""")
CONNECTION = '\n[connection signal="timeout" from="Timer" to="." method="_on_timer_timeout"]\n'


def sources(modules: int) -> dict[str, str]:
    """The text of each module, by its path in the project."""
    systems = max(2, modules // 10)
    actors = modules - systems - 3
    files = {"main.lisp": MAIN.substitute(actors=actors), "lib/util.lisp": UTIL, "lib/macros.lisp": MACROS}
    rules = "".join(SYSTEM_RULE.substitute(k=k) for k in range(1, 8))
    for n in range(systems):
        files[f"systems/system_{n}.lisp"] = SYSTEM.substitute(weight=2 + n % 7) + rules
    for n in range(actors):
        text = ACTOR.substitute(n=n, a=n % systems, b=(n + 1) % systems, health=60 + n % 90)
        files[f"actors/group_{n // 25}/actor_{n}.lisp"] = text
    return files


def with_scenes(files: dict[str, str], major: int) -> dict[str, str]:
    changed = dict(files)
    for name in files.keys() - {"main.lisp"}:
        stem, is_actor = name.removesuffix(".lisp"), name.startswith("actors/")
        types = {"root": "Node2D" if is_actor else "Node", "sprite": "Sprite2D" if major == 4 else "Sprite"}
        changed[f"{stem}.tscn"] = SCENE.substitute(types, format=major - 1, script=f"{stem}.gd") + CONNECTION * is_actor
        if is_actor:
            changed[name] = files[name].removesuffix(")\n") + ACTOR_IN_A_SCENE
    return changed


def make_project(folder: Path, modules: int = 200, major: int = 4, scenes: bool = False) -> Path:
    write_project(folder, major, "main.gd")
    write_files(folder, with_scenes(sources(modules), major) if scenes else sources(modules))
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--modules", type=int, default=200)
    parser.add_argument("--godot", type=int, choices=MAJORS, default=4)
    parser.add_argument("--scenes", action="store_true")
    arguments = parser.parse_args()
    if arguments.modules < FEWEST_MODULES:
        parser.error(f"the project needs at least {FEWEST_MODULES} modules")
    make_project(arguments.folder, arguments.modules, arguments.godot, arguments.scenes)
