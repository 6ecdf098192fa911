/* The core registers in use, which are the same on every ARMv7-M chip. */
#ifndef ABUT_PLATFORM_REGISTERS_H
#define ABUT_PLATFORM_REGISTERS_H

#include <stdint.h>

/* NOLINTNEXTLINE(performance-no-int-to-ptr): registers have fixed addresses. */
#define REGISTER(address) (*(volatile uint32_t*)(address))

#define DWT_CTRL REGISTER(0xE0001000U)
#define DWT_CYCCNT REGISTER(0xE0001004U)
#define DWT_LAR REGISTER(0xE0001FB0U)
#define SYST_CSR REGISTER(0xE000E010U)
#define SYST_RVR REGISTER(0xE000E014U)
#define SYST_CVR REGISTER(0xE000E018U)
#define NVIC_ISER0 REGISTER(0xE000E100U)
#define NVIC_ICER0 REGISTER(0xE000E180U)
#define SCB_CPACR REGISTER(0xE000ED88U)
#define SCB_DEMCR REGISTER(0xE000EDFCU)

/* Prints the cause and exits with failure. Every exception without a handler ends here. */
void fault_handler(void);
void systick_handler(void);

#endif /* ABUT_PLATFORM_REGISTERS_H */
