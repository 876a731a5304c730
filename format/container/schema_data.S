/* Embeds the descriptor set that protoc made of vkreel.proto. */
    .section .rodata
    .global vkreelSchemaBegin, vkreelSchemaEnd
    .hidden vkreelSchemaBegin, vkreelSchemaEnd
vkreelSchemaBegin:
    .incbin "vkreel.desc"
vkreelSchemaEnd:
    .section .note.GNU-stack, "", @progbits
