// A GDExtension with one class: Lamp, a Node with `glow(times: int) -> int`, a signal and an enum.
#include "gdextension_interface.h"

#define ENGINE(Name, name) ((GDExtensionInterface##Name)find(name))

static GDExtensionInterfaceGetProcAddress find;
static GDExtensionClassLibraryPtr library;
static void *lamp, *empty_name, *empty_string;

static void *name(void **place, const char *text) {
    ENGINE(StringNameNewWithLatin1Chars, "string_name_new_with_latin1_chars")(place, text, 1);
    return place;
}

static GDExtensionObjectPtr create(void *data, GDExtensionBool notify) {
    void *node;
    GDExtensionObjectPtr object = ENGINE(ClassdbConstructObject2, "classdb_construct_object2")(name(&node, "Node"));
    ENGINE(ObjectSetInstance, "object_set_instance")(object, &lamp, object);
    return object;
}

static void destroy(void *data, GDExtensionClassInstancePtr instance) {}

static void glow_typed(void *data, void *instance, const GDExtensionConstTypePtr *arguments, void *result) {
    *(int64_t *)result = 7 * *(const int64_t *)arguments[0];
}

static void glow(void *data, void *instance, const GDExtensionConstVariantPtr *arguments, GDExtensionInt count,
                 void *result, GDExtensionCallError *error) {
    int64_t value;
    ENGINE(GetVariantToTypeConstructor, "get_variant_to_type_constructor")(GDEXTENSION_VARIANT_TYPE_INT)(
        &value, (void *)arguments[0]);
    value *= 7;
    ENGINE(GetVariantFromTypeConstructor, "get_variant_from_type_constructor")(GDEXTENSION_VARIANT_TYPE_INT)(
        result, &value);
}

static void start(void *data, GDExtensionInitializationLevel level) {
    if (level != GDEXTENSION_INITIALIZATION_SCENE) return;
    static void *names[6];
    name(&lamp, "Lamp");
    name(&empty_name, "");
    ENGINE(StringNewWithUtf8Chars, "string_new_with_utf8_chars")(&empty_string, "");
    GDExtensionClassCreationInfo4 class = {
        .is_exposed = 1, .create_instance_func = create, .free_instance_func = destroy};
    ENGINE(ClassdbRegisterExtensionClass4, "classdb_register_extension_class4")(
        library, &lamp, name(&names[0], "Node"), &class);

    GDExtensionPropertyInfo times = {
        GDEXTENSION_VARIANT_TYPE_INT, name(&names[1], "times"), &empty_name, 0, &empty_string, 6};
    GDExtensionClassMethodArgumentMetadata plain = GDEXTENSION_METHOD_ARGUMENT_METADATA_NONE;
    GDExtensionClassMethodInfo method = {
        .name = name(&names[2], "glow"), .call_func = glow, .ptrcall_func = glow_typed, .method_flags = 1,
        .has_return_value = 1, .return_value_info = &times,
        .argument_count = 1, .arguments_info = &times, .arguments_metadata = &plain};
    ENGINE(ClassdbRegisterExtensionClassMethod, "classdb_register_extension_class_method")(library, &lamp, &method);
    ENGINE(ClassdbRegisterExtensionClassSignal, "classdb_register_extension_class_signal")(
        library, &lamp, name(&names[3], "lit"), &times, 1);
    ENGINE(ClassdbRegisterExtensionClassIntegerConstant, "classdb_register_extension_class_integer_constant")(
        library, &lamp, name(&names[4], "Shade"), name(&names[5], "SHADE_RED"), 3, 0);
}

static void stop(void *data, GDExtensionInitializationLevel level) {}

GDExtensionBool lamp_entry(GDExtensionInterfaceGetProcAddress finder, GDExtensionClassLibraryPtr own,
                           GDExtensionInitialization *initialization) {
    find = finder;
    library = own;
    *initialization = (GDExtensionInitialization){GDEXTENSION_INITIALIZATION_SCENE, 0, start, stop};
    return 1;
}
